using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The scatter table, window by window.</summary>
internal static class ScatterSection
{
    public static void Write(Html html, TargetResult result)
    {
        html.Add($"<section id=\"scatter\"><h2>Scatter in each window</h2>");
        var reference = result.Comparison is { Series: [var first, ..] } ? Labels.Curve(result, first.Name) : null;
        WriteTable(html, result, reference);
        var masked = result.Settings.Detrend.Transits.Count > 0 ? ", without the masked transits" : "; transits and flares count as scatter";
        html.Add($"<p class=\"caption\">Every curve of a window is measured on the same cadences{masked}. "
            + $"Only target_ppm is corrected for contamination, so only it is ranked. The other columns are relative to each curve's own flux.");
        if (reference is not null)
        {
            html.Add($"As in scatter.csv, our curves are here scaled to the mean flux and unit of {reference}, "
                + $"unless a mean flux is too near zero.");
        }

        html.Add($"</p></section>");
    }

    /// <summary>Rows with the corrected curve's at the head.</summary>
    public static IEnumerable<ScatterRow> LeadingFirst(IEnumerable<ScatterRow> rows) => rows.OrderBy(row => row.Curve != CurveNames.Corrected);

    /// <summary>A cell that is in bold if none of the others is lower.</summary>
    public static void WriteRanked(Html html, double figure, IEnumerable<double> all)
    {
        var lowest = double.IsFinite(figure) && !all.Any(other => other < figure);
        html.Add($"<td class=\"{(lowest ? "lowest" : "")}\">{Readable.Number(figure)}</td>");
    }

    private static void WriteTable(Html html, TargetResult result, string? reference)
    {
        var unit = reference is null ? Labels.Rate : "reference's unit";
        html.Add($"<div class=\"scroll\"><table class=\"figures\"><thead><tr><th class=\"text\">Window<small>BTJD</small></th><th>Cadences</th>"
            + $"<th class=\"text\">Curve</th>");
        html.Add($"<th>Median flux<small>{unit}</small></th><th>Reduced σ<small>{unit}</small></th><th>Detrended σ<small>ppm</small></th>"
            + $"<th>Robust σ<small>ppm</small></th><th>One-hour σ<small>ppm</small></th><th>One-hour noise<small>target_ppm</small></th></tr></thead>");
        foreach (var window in result.Scatter.GroupBy(row => row.Window))
        {
            var rows = LeadingFirst(window).ToList();
            var (start, end) = rows[0].Span;
            html.Add($"<tbody><tr><th class=\"text\" scope=\"rowgroup\" rowspan=\"{rows.Count}\">"
                + $"<button class=\"link\" title=\"Zoom the figure to this window\" data-start=\"{start}\" data-end=\"{end}\">"
                + $"{(window.Key == "all" ? "All" : window.Key)}: {Readable.Day(start)} to {Readable.Day(end)}</button></th>"
                + $"<td rowspan=\"{rows.Count}\">{Readable.Fixed(rows[0].Count)}</td>");
            foreach (var row in rows)
            {
                WriteRow(html, result, row, rows);
            }

            html.Add($"</tbody>");
        }

        html.Add($"</table></div>");
    }

    private static void WriteRow(Html html, TargetResult result, ScatterRow row, List<ScatterRow> window)
    {
        if (!ReferenceEquals(row, window[0]))
        {
            html.Add($"<tr>");
        }

        html.Add($"<td class=\"text\">{Labels.Curve(result, row.Curve)}</td><td>{Readable.Number(row.MedianFlux, 4)}</td><td>{Readable.Number(row.ReducedStd)}</td>"
            + $"<td>{Readable.Number(1e6 * row.DetrendedStd)}</td><td>{Readable.Number(row.RobustPpm)}</td><td>{Readable.Number(row.HourPpm)}</td>");
        WriteRanked(html, row.TargetPpm, window.Select(other => other.TargetPpm));
        html.Add($"</tr>");
    }
}
