using Pipeline.Host.State;
using Pipeline.Host.Tables;

namespace Pipeline.Host.Commands.Status;

/// <summary>A target without a current light curve. The kind and the message are those of its failure, if it failed.</summary>
internal sealed record UnfinishedTarget(TargetName Name, string Source, TargetStatus Status, string? Kind, string? Message);

/// <summary>The state of an output folder.</summary>
/// <param name="Counts">Its targets by status.</param>
/// <param name="NotDone">Those that are not done.</param>
/// <param name="Recipes">How many different recipes made its light curves.</param>
/// <param name="UnreadableRecords">Targets of which nothing is known, and which are not counted.</param>
/// <param name="Running">The ids of the runs in progress.</param>
/// <param name="HasTables">Whether summary.csv is there.</param>
internal sealed record FolderReport(
    StatusCounts Counts, List<UnfinishedTarget> NotDone, int Recipes, int UnreadableRecords, List<string> Running, bool HasTables)
{
    /// <summary>Null unless a batch is unfinished.</summary>
    public Outlook? Outlook { get; init; }

    /// <summary>NaN unless one is running, and has made enough to tell.</summary>
    public double SecondsLeft { get; init; }

    public static FolderReport Of(OutputFolder folder, TimeProvider clock)
    {
        var scan = new FolderScan(folder);
        var counts = new StatusCounts();
        var notDone = new List<UnfinishedTarget>();
        var recipes = new HashSet<string>();
        var outlook = scan.Plan is { } plan ? new Outlook(plan, BatchPlan.WrittenUtc(folder)) : null;
        foreach (var target in scan.Targets())
        {
            var (record, status) = target;
            outlook?.Add(target);
            counts.Add(status);
            if (status == TargetStatus.Ok)
            {
                recipes.Add(record.Recipe);
            }
            else
            {
                notDone.Add(new(record.Name, record.Source, status, record.Failure?.Kind, record.Failure?.Message));
            }
        }

        var running = RunLease.Active(folder);
        return new(counts, notDone, recipes.Count, scan.UnreadableRecords, running, File.Exists(folder.Summary))
        {
            Outlook = outlook,
            SecondsLeft = running.Count > 0 && outlook is not null ? outlook.SecondsLeft(clock.GetUtcNow().UtcDateTime) : double.NaN,
        };
    }
}
