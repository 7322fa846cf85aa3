using Pipeline.Host.State;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tables;

/// <summary>comparison.csv and disagreements.csv: the batch's verdict. Columns may be added, but never renamed.</summary>
internal static class ComparisonCsv
{
    public static string[] Columns { get; } =
    [
        "against", "tess_mag", "stars", "median_ratio", "median_ratio_err", "fraction_lower_noise", "fraction_higher_noise", "median_cdpp_ratio", "verdict",
        "median_noise_ratio", "median_noise_ratio_err",
    ];

    public static string[] DisagreementColumns { get; } = ["against", "quantity", "target", "ratio"];

    /// <summary>A target's part in the verdict, from its record alone.</summary>
    public static ComparedStar StarOf(TargetRecord record)
    {
        var summary = record.Summary;
        return new(
            record.Name.ToString(),
            summary["tess_mag"] is double magnitude ? magnitude : TessMagnitude.FromRate(summary.Number("flux")),
            StarVerdict.Of([.. record.Scatter.Select(ScatterCsv.Restore)], summary.Text("reference_author"), summary["variable"] is true),
            summary.Number("depth_ratio"),
            summary.Number("flux_ratio"))
        {
            // Without a number, cutouts that were made at the same coordinates, to a few arcseconds.
            Star = summary["tic"] is { } tic ? $"TIC {tic}"
                : summary["ra_deg"] is double ra ? FormattableString.Invariant($"{ra:F3} {summary.Number("dec_deg"):F3}")
                : record.Name.ToString(),
        };
    }

    public static void Write(OutputFolder folder, BatchVerdict verdict)
    {
        var comparisons = verdict.Comparisons();
        AtomicFile.Write(folder.Comparison, stream => WriteGroups(stream, comparisons));
        AtomicFile.Write(folder.Disagreements, stream => WriteDisagreements(stream, comparisons));
    }

    private static void WriteGroups(Stream stream, List<ComparisonVerdict> comparisons)
    {
        using var csv = new CsvWriter(stream, Columns);
        foreach (var other in comparisons)
        {
            foreach (var group in other.Groups)
            {
                var (target, error) = group.ByTargetPpm;
                csv.WriteRow(
                [
                    other.Label, group.Magnitudes, group.Stars, target, error, group.Wins, group.Losses, group.CdppRatio, group.Claim(other.InSentence),
                    group.Ratio, group.Error,
                ]);
            }
        }
    }

    private static void WriteDisagreements(Stream stream, List<ComparisonVerdict> comparisons)
    {
        using var csv = new CsvWriter(stream, DisagreementColumns);
        foreach (var other in comparisons)
        {
            foreach (var star in other.Disagreements)
            {
                csv.WriteRow([other.Label, star.Quantity, star.Target, star.Ratio]);
            }
        }
    }
}
