using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Catalogs;

namespace Pipeline.Host.Commands.Run;

/// <summary>Tells of stars that were asked for and have no row, since nothing in the tables would.</summary>
internal static class AbsentStars
{
    private const int MostNamed = 5;

    /// <summary>For a whole batch of fields that has run to its end.</summary>
    public static void Report(StarChoice choice, OutputFolder folder, List<TargetOutcome> outcomes, CliContext context)
    {
        if (choice.List is not null && choice.MissingFrom(Found(folder, outcomes)) is [_, ..] missing)
        {
            var reasons = choice.Magnitude is null ? "not on the pixels or not in the catalogue" : "not on the pixels, not in the catalogue or too faint";
            var examples = string.Join("; ", missing.Take(MostNamed)) + (missing.Count > MostNamed ? "; ..." : ".");
            context.ReportWarning($"Of the listed stars, {missing.Count} {(missing.Count == 1 ? "is" : "are")} {reasons}: {examples}");
        }
        else if (outcomes.Count == 0)
        {
            context.ReportWarning("No catalogue star on the pixels is as bright as --all-stars asks. Give a larger magnitude, or a catalogue with magnitudes.");
        }
    }

    private static List<CatalogStar> Found(OutputFolder folder, List<TargetOutcome> outcomes) =>
    [
        .. outcomes.Select(outcome => new RecordStore(folder).Read(outcome.Name)).Where(record => record?.Member is not null)
            .Select(record => SummaryIdentity.Of(record!.Summary))
            .Select(star => new CatalogStar("", star.Tic, star.Position!.Value, star.TessMagnitude)),
    ];
}
