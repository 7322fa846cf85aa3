using Pipeline.Host.State;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tables;

/// <summary>comparison.csv and disagreements.csv: the batch's verdict. Columns may be added, but never renamed.</summary>
internal static class ComparisonCsv
{
    public static string[] Columns { get; } = ["against", "tess_mag", "stars", "median_ratio", "median_ratio_err", "share_quieter", "share_noisier", "median_cdpp_ratio", "verdict"];

    public static string[] DisagreementColumns { get; } = ["against", "quantity", "target", "ratio"];

    /// <summary>A target's part in the verdict, from its record alone.</summary>
    public static ComparedStar StarOf(TargetRecord record)
    {
        var summary = record.Summary;
        return new(
            record.Name.ToString(),
            summary["tess_mag"] as double? ?? TessMagnitude.FromRate(summary.Number("flux")),
            StarVerdict.Of([.. record.Scatter.Select(ScatterCsv.Restore)], summary.Text("reference_author"), summary["variable"] is true),
            summary.Number("depth_ratio"),
            summary.Number("flux_ratio"));
    }

    public static void Write(OutputFolder folder, BatchVerdict verdict)
    {
        var rivals = verdict.Rivals();
        AtomicFile.Write(folder.Comparison, stream => WriteGroups(stream, rivals));
        AtomicFile.Write(folder.Disagreements, stream => WriteDisagreements(stream, rivals));
    }

    private static void WriteGroups(Stream stream, List<RivalVerdict> rivals)
    {
        using var csv = new CsvWriter(stream, Columns);
        foreach (var rival in rivals)
        {
            foreach (var group in rival.Groups)
            {
                csv.WriteRow([rival.Label, group.Magnitudes, group.Stars, group.Ratio, group.Error, group.Wins, group.Losses, group.CdppRatio, group.Claim(rival.InSentence)]);
            }
        }
    }

    private static void WriteDisagreements(Stream stream, List<RivalVerdict> rivals)
    {
        using var csv = new CsvWriter(stream, DisagreementColumns);
        foreach (var rival in rivals)
        {
            foreach (var star in rival.Disagreements)
            {
                csv.WriteRow([rival.Label, star.Quantity, star.Target, star.Ratio]);
            }
        }
    }
}
