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
    public static FolderReport Of(OutputFolder folder)
    {
        var scan = new FolderScan(folder);
        var counts = new StatusCounts();
        var notDone = new List<UnfinishedTarget>();
        var recipes = new HashSet<string>();
        foreach (var (record, status) in scan.Targets())
        {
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

        return new(counts, notDone, recipes.Count, scan.UnreadableRecords, RunLease.Active(folder), File.Exists(folder.Summary));
    }
}
