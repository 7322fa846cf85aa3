using System.Runtime.InteropServices;
using Photometry.Core.Statistics;
using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Reports.Summaries;
using Pipeline.Stages.Warnings;
using static Pipeline.Host.Cli.AlignedTable;

namespace Pipeline.Host.Tables;

/// <summary>Results for a person to read, at three levels of detail. Each table is followed by an empty line.</summary>
internal static class TerminalTables
{
    private const string Measure = $"The measure is {StarVerdict.Measure}. A ratio under 1 means that jointphot's noise is lower.";

    private static readonly (string Column, string Heading)[] Headline =
    [
        ("flux", "flux e-/s"), ("cdpp1_0", "CDPP 1 h"), ("target_ppm", "target_ppm"), ("target_ratio_to_aperture", "vs aperture"), ("target_ratio_to_reference", "vs reference"),
    ];

    /// <summary>Each target's whole scatter table.</summary>
    public static void WriteScatter(TextWriter output, IEnumerable<TargetRecord> records)
    {
        var any = false;
        foreach (var record in records)
        {
            var summary = record.Summary;
            string[] facts =
            [
                summary["tic"] is { } tic ? $"TIC {tic}" : "",
                summary["sector"] is { } sector ? $"sector {sector}" : "",
                $"{Figure(summary.Number("flux"))} e-/s",
                $"{summary["used"]} of {summary["cadences"]} cadences",
                Notes(summary),
            ];
            output.WriteLine(TerminalText.Escape($"{record.Name}: {string.Join(", ", facts.Where(fact => fact.Length > 0))}"));
            var table = new AlignedTable("window", "BTJD", "curve", "count>", "std>", "detrended std>", "dilution>", "CDPP 1 h>", "target_ppm>");
            foreach (var row in record.Scatter)
            {
                var curve = CurveNames.InWords($"{row["curve"]}");
                table.Add(
                    $"{row["window"]}", $"{row["start"]:F2}-{row["end"]:F2}", curve, $"{row["count"]}", Figure(row.Number("reduced_std")),
                    Figure(row.Number("detrended_std")), Figure(row.Number("dilution")),
                    Figure(row.Number("cdpp1_0") * row.Number("dilution")), Figure(row.Number("target_ppm")));
            }

            table.Write(output);
            output.WriteLine(TerminalText.Escape(summary.Text("verdict") ?? ""));
            foreach (var statement in VariationCells.Statements(summary))
            {
                output.WriteLine(TerminalText.Escape(statement));
            }

            output.WriteLine();
            any = true;
        }

        if (any)
        {
            output.WriteLine($"The measure is {StarVerdict.Measure}. CDPP is also in ppm of the target's flux.");
            output.WriteLine();
        }
    }

    /// <summary>A line for each target.</summary>
    public static void WriteTargets(TextWriter output, IEnumerable<TargetRecord> records)
    {
        var table = new AlignedTable(["target", "cadences>", .. Headline.Select(figure => $"{figure.Heading}>"), "notes"]);
        var verdict = new BatchVerdict();
        var warnings = new WarningCounts();
        var statements = new List<string>();
        foreach (var record in records)
        {
            verdict.Add(ComparisonCsv.StarOf(record));
            var summary = record.Summary;
            table.Add([$"{record.Name}", $"{summary["used"]}", .. Headline.Select(figure => Figure(summary.Number(figure.Column))), Notes(summary)]);
            warnings.Add(WarningCells.Codes(summary));

            // A field's variable stars have rows of their own.
            if (record.Member is null)
            {
                statements.AddRange(VariationCells.Statements(summary).Select(statement => TerminalText.Escape($"{record.Name}: {statement}")));
            }
        }

        table.Write(output);
        statements.ForEach(output.WriteLine);
        WriteVerdict(output, verdict);
        WriteWarnings(output, warnings);
        output.WriteLine();
    }

    /// <summary>The spread of the same figures over all the targets.</summary>
    public static void WritePercentiles(TextWriter output, IEnumerable<TargetRecord> records)
    {
        var values = Array.ConvertAll(Headline, _ => new List<double>());
        var verdict = new BatchVerdict();
        var warnings = new WarningCounts();
        int saturated = 0, blended = 0, variable = 0, besideVariable = 0;
        foreach (var record in records)
        {
            verdict.Add(ComparisonCsv.StarOf(record));
            var summary = record.Summary;
            for (var i = 0; i < values.Length; i++)
            {
                if (summary[Headline[i].Column] is double value)
                {
                    values[i].Add(value);
                }
            }

            saturated += summary["saturated"] is true ? 1 : 0;
            blended += summary["blended"] is true ? 1 : 0;
            variable += summary["variable"] is true ? 1 : 0;
            besideVariable += VariationCells.HasVariableNeighbour(summary) ? 1 : 0;
            warnings.Add(WarningCells.Codes(summary));
        }

        var table = new AlignedTable("", "targets>", "10%>", "median>", "90%>");
        foreach (var (figure, found) in Headline.Zip(values))
        {
            table.Add(figure.Heading, $"{found.Count}", At(0.1), At(0.5), At(0.9));

            string At(double share) => Figure(Robust.Quantile(CollectionsMarshal.AsSpan(found), share));
        }

        table.Write(output);
        WriteVerdict(output, verdict);
        output.WriteLine($"{saturated} saturated, {blended} blended, {variable} variable, {besideVariable} with a variable neighbour.");
        WriteWarnings(output, warnings);
        output.WriteLine();
    }

    private static void WriteVerdict(TextWriter output, BatchVerdict verdict)
    {
        output.WriteLine(Measure);
        foreach (var other in verdict.Comparisons())
        {
            output.WriteLine(TerminalText.Escape(other.Claim));
            output.WriteLine($"  {other.Groups[0].Evidence()}");
        }
    }

    private static void WriteWarnings(TextWriter output, WarningCounts warnings)
    {
        if (warnings.Targets > 0)
        {
            var kinds = string.Join(", ", warnings.ByKind.Select(kind => $"{kind.Targets} {kind.Code}"));
            output.WriteLine(TerminalText.Escape($"{warnings.Targets} with warnings, the gravest first: {kinds}. See summary.csv."));
        }
    }

    private static string Notes(Row summary) => string.Join(", ", TargetMarks.Of(
        summary["saturated"] is true,
        summary["blended"] is true,
        summary["variable"] is true,
        VariationCells.HasVariableNeighbour(summary),
        summary.Number("flux"),
        WarningCells.Codes(summary)));
}
