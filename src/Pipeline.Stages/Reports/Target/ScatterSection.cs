using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>Which curve is quieter, and the scatter table.</summary>
internal static class ScatterSection
{
    public static void Write(Html html, TargetResult result, PlottedCurve aperture)
    {
        html.Add($"<section id=\"scatter\"><h2>Which curve is quieter</h2>");
        foreach (var (claim, evidence) in NoiseVerdict.Of(result))
        {
            html.Add($"<p class=\"verdict\"><strong>{claim}</strong> {evidence}</p>");
        }

        foreach (var caveat in NoiseVerdict.Caveats(result, aperture))
        {
            html.Add($"<p class=\"notice\">{caveat}</p>");
        }

        var reference = result.Comparison is { Series: [var first, ..] } ? Labels.Curve(result, first.Name) : null;
        WriteTable(html, result, reference);
        var pooled = result.Settings.Windows.Count > 1 ? " The statement above pools the windows, weighting each by its cadences." : "";
        var masked = result.Settings.Detrend.Transits.Count > 0 ? ", without the masked transits" : "; transits and flares count as scatter";
        html.Add($"<p class=\"caption\">Every curve of a window is measured on the same cadences{masked}. "
            + $"The lowest figure of each window is in bold.{pooled}");
        if (reference is not null)
        {
            html.Add($"As in scatter.csv, the joint fit and the aperture are here scaled to the level and unit of {reference}, "
                + $"unless a level is too near zero.");
        }

        html.Add($"</p></section>");
    }

    private static void WriteTable(Html html, TargetResult result, string? reference)
    {
        var unit = reference is null ? Labels.Rate : "reference's unit";
        html.Add($"<div class=\"scroll\"><table class=\"figures\"><thead><tr><th class=\"text\">Window<small>BJD − 2457000</small></th><th>Cadences</th>"
            + $"<th class=\"text\">Curve</th>");
        html.Add($"<th>Median flux<small>{unit}</small></th><th>Reduced σ<small>{unit}</small></th><th>Detrended σ<small>ppm</small></th>"
            + $"<th>Robust σ<small>ppm</small></th><th>One-hour σ<small>ppm</small></th>");
        if (reference is not null)
        {
            html.Add($"<th>Detrended σ<small>÷ {reference}</small></th>");
        }

        html.Add($"</tr></thead>");
        foreach (var window in result.Scatter.GroupBy(row => row.Window))
        {
            var rows = window.ToList();
            var (start, end) = rows[0].Span;
            html.Add($"<tbody><tr><th class=\"text\" scope=\"rowgroup\" rowspan=\"{rows.Count}\">"
                + $"<button class=\"link\" title=\"Zoom the figure to this window\" data-start=\"{start}\" data-end=\"{end}\">"
                + $"{(window.Key == "all" ? "All" : window.Key)}: {Readable.Day(start)} to {Readable.Day(end)}</button></th>"
                + $"<td rowspan=\"{rows.Count}\">{Readable.Fixed(rows[0].Count)}</td>");
            foreach (var row in rows)
            {
                WriteRow(html, result, row, rows, reference is not null);
            }

            html.Add($"</tbody>");
        }

        html.Add($"</table></div>");
    }

    private static void WriteRow(Html html, TargetResult result, ScatterRow row, List<ScatterRow> window, bool withRatio)
    {
        if (!ReferenceEquals(row, window[0]))
        {
            html.Add($"<tr>");
        }

        // Reduced scatters are not ranked: the curves need not be at one level.
        html.Add($"<td class=\"text\">{Labels.Curve(result, row.Curve)}</td><td>{Readable.Number(row.MedianFlux, 4)}</td>"
            + $"<td>{Readable.Number(row.ReducedStd)}</td>");
        Ranked(other => 1e6 * other.DetrendedStd);
        Ranked(other => other.RobustPpm);
        Ranked(other => other.HourPpm);
        if (withRatio)
        {
            html.Add($"<td>{Readable.Fixed(row.RatioToReference, 3)}</td>");
        }

        html.Add($"</tr>");

        void Ranked(Func<ScatterRow, double> figure)
        {
            var lowest = double.IsFinite(figure(row)) && !window.Exists(other => figure(other) < figure(row));
            html.Add($"<td class=\"{(lowest ? "lowest" : "")}\">{Readable.Number(figure(row))}</td>");
        }
    }
}
