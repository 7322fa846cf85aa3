using Photometry.Core.Statistics;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.References;

/// <summary>Reads SPOC, TESS-SPOC and QLP light curves, and those that lightkurve has saved.</summary>
internal static class ReferenceReader
{
    private const string RequestSubject = "Give a SPOC, TESS-SPOC or QLP light curve, or one saved by lightkurve.";

    // A median below this is of a normalised curve: no star that TESS measures gives so few e-/s.
    private const double LeastRate = 3;

    // Each pipeline's corrected curve comes before its raw one. QLP renamed KSPSAP_FLUX to DET_FLUX in sector 56.
    private static readonly (string Column, string Name)[] Curves =
        [("PDCSAP_FLUX", "pdcsap"), ("DET_FLUX", "det"), ("KSPSAP_FLUX", "kspsap"), ("FLUX", "flux"), ("SAP_FLUX", "sap")];

    /// <exception cref="InputException">The file cannot be used.</exception>
    public static ReferenceCurve Read(string path) => FitsOpener.Read(path, reader =>
    {
        var warnings = new List<Warning>();
        warnings.Collect(FitsOpener.Verify(reader, path));
        var headers = ProductHeaders.Read(reader);
        if (headers.Kind != ProductKind.ReferenceCurve)
        {
            throw new InputException(ProblemKind.WrongProduct, path, $"not a reference light curve: it is {headers.Description}", RequestSubject);
        }

        var rows = reader.ReadAllRows();
        warnings.AddRange(FitsOpener.VerifyRest(reader, path));
        var table = headers.Table!;
        var series = SeriesOf(table, rows).ConvertAll(one => WithFactors(one, headers));
        if (series.Count == 0)
        {
            throw new InputException(ProblemKind.Unmeasurable, path, "it has no finite flux to compare with", RequestSubject);
        }

        var time = TimesOf(path, headers, rows.GetDoubles(Scalar(table, "TIME")!));
        var quality = Scalar(table, "QUALITY") ?? Scalar(table, "SAP_QUALITY");
        return new ReferenceCurve(path, AuthorOf(path, headers), time, Integers(rows, Scalar(table, "CADENCENO")), Integers(rows, quality), series)
        {
            Warnings = [.. warnings.Select(warning => WarningCode.Reference.Because($"Reference {Path.GetFileName(path)}: {warning}"))],
        };
    });

    private static List<ReferenceSeries> SeriesOf(FitsTable table, FitsRows rows)
    {
        var series = new List<ReferenceSeries>();
        foreach (var (columnName, name) in Curves)
        {
            // lightkurve's FLUX is a copy of the corrected curve, or the user's own work on it; the original is preferred.
            if (Scalar(table, columnName) is { } column && !(name == "flux" && series.Count > 0)
                && rows.GetDoubles(column) is var flux && Array.Exists(flux, double.IsFinite))
            {
                series.Add(new(name, flux));
            }
        }

        return series;
    }

    // Units cannot be read from the file, as lightkurve drops them.
    private static ReferenceSeries WithFactors(ReferenceSeries series, ProductHeaders headers) => series.Name switch
    {
        "pdcsap" => series with { InElectrons = Robust.Median(series.Flux.Span) > LeastRate, Crowding = 1, FluxFraction = 1 },
        "sap" => series with
        {
            InElectrons = Robust.Median(series.Flux.Span) > LeastRate,
            Crowding = Share(headers, "CROWDSAP"),
            FluxFraction = Share(headers, "FLFRCSAP"),
        },
        _ => series,
    };

    private static double Share(ProductHeaders headers, string keyword) => headers.Number(keyword) is > 0 and <= 1.5 and var share ? share : double.NaN;

    private static double[] TimesOf(string path, ProductHeaders headers, double[] time)
    {
        // Whole Julian dates cannot be mistaken for TESS's, whatever the header says; nor can modified ones.
        var first = Array.Find(time, double.IsFinite);
        var shift = (first > TessTime.LeastJulianDate ? 0 : headers.TimeReference ?? TessTime.Zero) - TessTime.Zero;
        if (Math.Abs(first + shift) > TessTime.Reach)
        {
            throw new InputException(ProblemKind.Malformed, path, "its TIME is neither BJD nor BTJD", "Save it with times in BTJD (BJD - 2457000).");
        }

        return shift == 0 ? time : Array.ConvertAll(time, day => day + shift);
    }

    private static string AuthorOf(string path, ProductHeaders headers)
    {
        // TESS-SPOC's headers are SPOC's, but it works from full frames, which come every 200 s or more.
        var fromFullFrames = headers.Number("TIMEDEL") * TimeSpan.SecondsPerDay > 150 || headers.Mentions("HLSPID", "TESS-SPOC")
            || Path.GetFileName(path).StartsWith("hlsp_tess-spoc", StringComparison.OrdinalIgnoreCase);
        return headers.Mentions("CREATOR", "lightkurve") ? "lightkurve"
            : headers.Mentions("ORIGIN", "QLP") ? "QLP"
            : headers.Table!.Find("PDCSAP_FLUX") is null ? headers.Text("ORIGIN") ?? "unknown"
            : fromFullFrames ? "TESS-SPOC" : "SPOC";
    }

    private static FitsColumn? Scalar(FitsTable table, string name) => table.Find(name) switch
    {
        { Count: not 1 } => throw new FitsException(FitsFault.Malformed, $"its {name} column does not hold one number in each row"),
        var column => column,
    };

    private static int[] Integers(FitsRows rows, FitsColumn? column) => column is null ? [] : rows.GetIntegers(column);
}
