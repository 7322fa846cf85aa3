using Pipeline.Host.Progress;
using Pipeline.Host.State;

namespace Pipeline.Host.Commands.Status;

/// <summary>How much of an unfinished batch is left, and how fast all the processes that work on it are going together.</summary>
/// <param name="plan">The batch.</param>
/// <param name="started">When it was planned, in UTC.</param>
internal sealed class Outlook(BatchPlan plan, DateTime started)
{
    private readonly HashSet<string> tilesLeft = [];
    private long made;
    private long firstMade = long.MaxValue;

    /// <summary>The targets left, with each tile that has not been begun counted as its stars.</summary>
    public long Left { get; private set; }

    public void Add(ScannedTarget target)
    {
        var record = target.Record;
        if (target.Status == TargetStatus.Pending)
        {
            var stars = 1;
            if (plan.Stars?.TryGetValue(record.Source, out var expected) == true)
            {
                tilesLeft.Add(record.Source);
                stars = record.Name.Stem == TargetName.Of(record.Source).Stem ? expected : 1;
            }

            Left += stars;
        }
        else if (record.Outputs is [{ Modified: var time }, ..] && time >= started.Ticks)
        {
            made++;
            firstMade = Math.Min(firstMade, time);
        }
    }

    /// <summary>At the mean rate since the batch's first result, which leaves out its wait in a queue. NaN until there are two.</summary>
    public double SecondsLeft(DateTime now) =>
        made > 1 && now.Ticks > firstMade ? Left * TimeSpan.FromTicks(now.Ticks - firstMade).TotalSeconds / (made - 1) : double.NaN;

    /// <summary>A sentence or two; empty if the counts say all that is known.</summary>
    public string Describe(double secondsLeft)
    {
        var tiles = tilesLeft.Count > 0 ? $"{ProgressCounts.OfTiles(tilesLeft.Count, plan.Stars!.Count, Left)}. " : "";
        return (tiles + (secondsLeft > 0 ? $"Time left, at the rate so far: {ProgressCounts.Duration(Math.Ceiling(secondsLeft))}." : "")).TrimEnd();
    }
}
