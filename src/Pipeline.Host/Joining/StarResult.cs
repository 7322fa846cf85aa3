using Pipeline.Host.State;
using Pipeline.Stages.Output.Sectors;

namespace Pipeline.Host.Joining;

/// <summary>One result of a star, as its record describes it.</summary>
/// <param name="Name">The target's name.</param>
/// <param name="Source">What its record says of its star and its cadences.</param>
/// <param name="LightCurve">Its FITS file.</param>
/// <param name="HasCsv">Whether it was asked for as CSV too.</param>
/// <param name="HasParquet">The same for Parquet.</param>
/// <param name="PageHash">Its page's digest; null if it has no page.</param>
internal sealed record StarResult(TargetName Name, JoinSource Source, FileStamp LightCurve, bool HasCsv, bool HasParquet, string? PageHash)
{
    /// <summary>From the record of a target that has a light curve.</summary>
    public static StarResult Of(TargetRecord record)
    {
        var name = record.Name;
        var summary = record.Summary;
        var relativeNoise = summary.Number("flux") > 0 ? summary.Number("point_noise") / summary.Number("flux") : double.NaN;
        var source = new JoinSource(name.ToString(), SummaryIdentity.Of(summary), summary.Number("cadence_seconds"), relativeNoise, SamplingOf(record));
        return new(name, source, (Output(".fits") ?? Output(".fits.gz"))!, Output(".csv") is not null, Output(".parquet") is not null, Output(".html")?.Hash);

        FileStamp? Output(string extension) => record.Outputs.FirstOrDefault(output => output.Name.EndsWith(extension, StringComparison.Ordinal));
    }

    // Only the scatter table's row for the whole span has the curve's own first and last times; other windows may be the user's.
    private static Sampling? SamplingOf(TargetRecord record) => record.Scatter.FirstOrDefault(row => row.Text("window") == "all") is { } whole
        ? new(new(whole.Number("start"), whole.Number("end")), (int)(record.Summary.Number("used") - record.Summary.Number("fit_failed")))
        : null;
}
