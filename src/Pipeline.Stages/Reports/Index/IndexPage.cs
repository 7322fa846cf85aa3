using System.Text.Json;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Reports.Fields;
using Pipeline.Stages.Reports.Joined;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Summaries;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Index;

/// <summary>The batch's index. Its script draws the plot and shows the table a part at a time.</summary>
internal static class IndexPage
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="title">The batch's name.</param>
    /// <param name="assets">The path from the index to the folder of the shared script and style sheet, with its final slash.</param>
    /// <param name="assetsFolder">That folder itself, where the rows of a very large batch go.</param>
    /// <param name="notice">Something that the reader should know first, if anything.</param>
    /// <param name="rows">Gone through once.</param>
    /// <param name="joined">The stars that have a joined light curve.</param>
    /// <param name="fields">The fields that have a page.</param>
    public static void Write(
        Stream stream, string title, string assets, string assetsFolder, string? notice,
        IEnumerable<IndexRow> rows, IEnumerable<JoinedEntry> joined, IReadOnlyList<FieldLink> fields)
    {
        var (sample, verdict, warnings) = Gather(rows, Path.Combine(assetsFolder, IndexParts.FolderName));
        var html = new Html();
        html.Add($"<header><div class=\"title\"><h1>{title}</h1></div><p id=\"counts\"></p></header><main>");
        if (notice is not null)
        {
            html.Add($"<p class=\"notice\">{notice}</p>");
        }

        WriteWarnings(html, warnings);
        FieldSection.Write(html, fields);
        html.Add($"<section><h2>How the curves compare</h2><div id=\"batch-verdict\"></div>"
            + $"<p class=\"caption\">The measure is {StarVerdict.Measure}, so contamination cannot hide a curve's noise. "
            + $"Each ratio is jointphot's noise over the other curve's, so under 1 is better. A star with several results counts once. "
            + $"The figures are also in comparison.csv and disagreements.csv, which run and merge write.</p></section>");
        JoinedSection.Write(html, joined);
        html.Add($"<section><h2>Noise against magnitude</h2><div id=\"batch-plot\"></div>"
            + $"<p class=\"caption\">The targets in the table. A variable star lies high, less so by CDPP. "
            + $"The Cramér-Rao floor depends on each star's sky and neighbours: the line is fitted to them all, and the table gives each one's own. "
            + $"Drag to zoom, double-click to go back, and click a point to open its target.</p></section>");
        html.Add($"<section><h2>Targets</h2><div id=\"batch-table\"></div></section></main>");
        PageFrame.Write(stream, $"{title}: jointphot", Readable.Link(assets), html, json =>
        {
            json.WriteList("targets", sample.Rows, row => WriteRow(json, row));
            json.WriteList("counts", sample.Counts.Keys.Order(StringComparer.Ordinal), status =>
            {
                json.WriteString("status", status);
                json.WriteNumber("count", sample.Counts[status]);
            });
            json.WriteText("parts", sample.Total > IndexSample.MostRows ? Readable.Link($"{assets}{IndexParts.FolderName}/") : null);
            json.WriteList("comparisons", verdict.Comparisons(), other => WriteComparison(json, other));
        });
    }

    private static void WriteWarnings(Html html, WarningCounts warnings)
    {
        if (warnings.Targets == 0)
        {
            return;
        }

        html.Add($"<section id=\"warnings\"><h2>Warnings</h2><p>");
        foreach (var (index, (code, targets)) in warnings.ByKind.Index())
        {
            html.Add($"{(index > 0 ? " · " : "")}{Readable.Fixed(targets)} <code>{code.Name}</code>");
        }

        html.Add($"</p><p class=\"caption\">Targets with each kind, the gravest first. Search the table for a code to list them.</p></section>");
    }

    private static (IndexSample Sample, BatchVerdict Verdict, WarningCounts Warnings) Gather(IEnumerable<IndexRow> rows, string partsFolder)
    {
        var (sample, verdict, warnings) = (new IndexSample(), new BatchVerdict(), new WarningCounts());
        using var parts = new IndexParts(partsFolder, WriteRow);
        foreach (var row in rows)
        {
            // The parts begin with the row that the index has no room for, while the sample still has all those before it.
            foreach (var unwritten in sample.Total < IndexSample.MostRows ? [] : sample.Total == IndexSample.MostRows ? sample.Rows.Append(row) : [row])
            {
                parts.Add(unwritten);
            }

            sample.Add(row);
            verdict.Add(row.Star);
            warnings.Add(row.Warnings);
        }

        parts.Finish();
        return (sample, verdict, warnings);
    }

    private static void WriteRow(Utf8JsonWriter json, IndexRow row)
    {
        json.WriteText("name", row.Star.Name);
        json.WriteText("status", row.Status);
        json.WriteText("page", row.Page is null ? null : Readable.Link(row.Page));
        json.WriteText("problem", row.Problem);
        json.WriteText("tic", row.Identity.Tic?.ToString());
        json.WriteFigure("sector", row.Identity.Sector?.Number ?? double.NaN);
        json.WriteFigure("magnitude", TessMagnitude.FromRate(row.Flux));
        json.WriteFigure("crowding", row.Crowding);
        json.WriteText("notes", Notes(row));
        json.WriteText("variation", Readable.Typeset(string.Join(' ', row.Variation)));

        var verdict = row.Star.Verdict;
        json.WriteText("referenceLabel", verdict.Reference?.Label);
        json.WriteFigure("depthRatio", row.Star.DepthRatio);
        json.WriteFigure("fluxRatio", row.Star.FluxRatio);
        WriteCurve(json, "joint", verdict.Noise, double.NaN);
        WriteCurve(json, "aperture", verdict.Aperture.Noise, verdict.Aperture.NoiseRatio);
        if (verdict.Reference is { } reference)
        {
            WriteCurve(json, "reference", reference.Noise, reference.NoiseRatio);
        }

        // A one-hour mean is of a whole number of cadences.
        var floor = row.Flux > 0 ? 1e6 * row.NoiseBound / row.Flux : double.NaN;
        json.WriteFigure("cadenceFloor", floor);
        json.WriteFigure("hourFloor", floor / Math.Sqrt(Math.Round(TimeSpan.SecondsPerHour / row.CadenceSeconds)));
    }

    private static void WriteCurve(Utf8JsonWriter json, string role, CurveNoise noise, double ratio)
    {
        json.WriteStartObject(role);
        json.WriteFigure("target", noise.Target);
        json.WriteFigure("cdpp", noise.TargetCdpp);
        json.WriteFigure("cadence", noise.Robust * noise.Dilution);
        json.WriteFigure("hour", noise.Hour);
        json.WriteFigure("ratio", ratio);
        json.WriteEndObject();
    }

    private static void WriteComparison(Utf8JsonWriter json, ComparisonVerdict other)
    {
        json.WriteText("claim", other.Claim);
        json.WriteText("evidence", other.Groups[0].Evidence());
        json.WriteList("groups", other.Groups, group =>
        {
            json.WriteText("magnitudes", group.Magnitudes);
            json.WriteNumber("stars", group.Stars);
            json.WriteFigure("ratio", group.Ratio);
            json.WriteFigure("error", group.Error);
            json.WriteFigure("wins", group.Wins);
            json.WriteFigure("losses", group.Losses);
            json.WriteFigure("cdppRatio", group.CdppRatio);
        });
        json.WriteList("disagreements", other.Disagreements, star =>
        {
            json.WriteText("quantity", star.Quantity);
            json.WriteText("name", star.Target);
            json.WriteFigure("ratio", star.Ratio);
        });
    }

    private static string Notes(IndexRow row) =>
        string.Join(", ", TargetMarks.Of(row.Saturated, row.Blended, row.Star.Verdict.IsVariable, row.HasVariableNeighbour, row.Flux, row.Warnings));
}
