using System.Text.Json;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Sectors;
using Pipeline.Stages.Reports.Summaries;

namespace Pipeline.Stages.Reports.Index;

/// <summary>The batch's index. It is written a row at a time; its script draws the plot and shows the table a part at a time.</summary>
internal static class IndexPage
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="title">The batch's name.</param>
    /// <param name="assets">The path from the index to the folder of the shared script and style sheet, with its final slash.</param>
    /// <param name="notice">Something that the reader should know first, if anything.</param>
    /// <param name="rows">Gone through once.</param>
    /// <param name="joined">The stars that have a joined light curve.</param>
    public static void Write(Stream stream, string title, string assets, string? notice, IEnumerable<IndexRow> rows, IEnumerable<JoinedEntry> joined)
    {
        var html = new Html();
        html.Add($"<header><div class=\"title\"><h1>{title}</h1></div><p id=\"counts\"></p></header><main>");
        if (notice is not null)
        {
            html.Add($"<p class=\"notice\">{notice}</p>");
        }

        JoinedSection.Write(html, joined);
        html.Add($"<section><h2>Noise against brightness</h2><div id=\"batch-plot\"></div>"
            + $"<p class=\"caption\">The detrended scatter of the targets in the table, outliers ignored; "
            + $"a variable star lies high. The Cramér-Rao floor depends on each star's sky and neighbours: the line is fitted to them all, "
            + $"and the table gives each one's own. "
            + $"Other stars' light in an aperture lowers its relative noise, even below the floor. Drag to zoom, double-click to go back, "
            + $"and click a point to open its target.</p></section>");
        html.Add($"<section><h2>Targets</h2><div id=\"batch-table\"></div></section></main>");
        PageFrame.Write(stream, $"{title}: jointphot", Readable.Link(assets), html, json => json.WriteList("targets", rows, row => WriteRow(json, row)));
    }

    private static void WriteRow(Utf8JsonWriter json, IndexRow row)
    {
        json.WriteText("name", row.Name);
        json.WriteText("status", row.Status);
        json.WriteText("page", row.Page is null ? null : Readable.Link(row.Page));
        json.WriteText("problem", row.Problem);
        json.WriteText("tic", row.Identity.Tic?.ToString());
        json.WriteFigure("sector", row.Identity.Sector?.Number ?? double.NaN);
        json.WriteFigure("magnitude", TessMagnitude.FromRate(row.Flux));
        json.WriteFigure("crowding", row.Crowding);
        json.WriteText("notes", Notes(row));

        // A one-hour mean is of a whole number of cadences.
        var floor = row.Flux > 0 ? 1e6 * row.NoiseBound / row.Flux : double.NaN;
        var (joint, aperture) = (CurveNoise.Of(row.Scatter, "joint"), CurveNoise.Of(row.Scatter, "aperture"));
        var referenceName = row.Scatter.FirstOrDefault(scatter => scatter.Curve is not ("joint" or "aperture"))?.Curve;
        var reference = CurveNoise.Of(row.Scatter, referenceName ?? "");
        json.WriteText("reference", referenceName?.ToUpperInvariant());
        WriteNoises(json, "hour", joint.Hour, aperture.Hour, reference.Hour, floor / Math.Sqrt(Math.Round(TimeSpan.SecondsPerHour / row.CadenceSeconds)));
        WriteNoises(json, "cadence", joint.Robust, aperture.Robust, reference.Robust, floor);
    }

    private static void WriteNoises(Utf8JsonWriter json, string name, double joint, double aperture, double reference, double floor)
    {
        json.WriteStartObject(name);
        json.WriteFigure("joint", joint);
        json.WriteFigure("aperture", aperture);
        json.WriteFigure("reference", reference);
        json.WriteFigure("floor", floor);
        json.WriteEndObject();
    }

    private static string Notes(IndexRow row) => string.Join(", ", TargetMarks.Of(row.Saturated, row.Blended, row.Flux, row.Warnings));
}
