using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Reports.Index;

namespace Pipeline.Host.Pages;

/// <summary>Makes a row of the index from a target's record, so that no light curve need be opened.</summary>
internal static class IndexRowBuilder
{
    public static IndexRow Of(ScannedTarget target, bool hasPage)
    {
        var record = target.Record;
        var summary = record.Summary;
        return new(ComparisonCsv.StarOf(record), ScannedTarget.Word(target.Status), SummaryIdentity.Of(summary))
        {
            Page = hasPage ? record.Name.Page : null,
            Problem = Problem(target),
            Flux = summary.Number("flux"),
            NoiseBound = summary.Number("noise_bound"),
            CadenceSeconds = summary.Number("cadence_seconds"),
            Crowding = summary.Number("crowding"),
            Saturated = summary["saturated"] is true,
            Blended = summary["blended"] is true,
            HasVariableNeighbour = VariationCells.HasVariableNeighbour(summary),
            Variation = [.. VariationCells.Statements(summary)],
            Warnings = WarningCells.Codes(summary),
        };
    }

    /// <summary>Why a target has no light curve; null if it has one.</summary>
    public static string? Problem(ScannedTarget target) => Problem(target.Record.Failure, target.Status);

    public static string? Problem(Failure? failure, TargetStatus status) => failure?.Message ?? status switch
    {
        TargetStatus.Pending => "The run has not reached it.",
        TargetStatus.Damaged => "Its light curve was deleted or changed after it was written. Repeat the run to make it again.",
        _ => null,
    };
}
