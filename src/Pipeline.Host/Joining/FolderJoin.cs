using System.Collections.Concurrent;
using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Joining;

/// <summary>
/// Gives each star that has several results in a folder its joined light curve. That depends on the folder's records alone,
/// so one run, many runs and shards all end with the same files. The caller holds the lock on the folder's tables.
/// </summary>
internal sealed class FolderJoin(OutputFolder folder, JoinOptions options)
{
    // Joining takes about as much memory as the members' files. Stars with more than this are done one at a time.
    private const long LargeStarBytes = 32 << 20;

    private readonly Lock largeStarTurn = new();
    private readonly List<GroupingKey> results = [];
    private readonly ConcurrentQueue<(StarName Star, Exception Error)> failures = new();

    /// <summary>Passes the folder's targets on, noting those that have a light curve.</summary>
    public IEnumerable<ScannedTarget> Note(IEnumerable<ScannedTarget> targets)
    {
        foreach (var target in targets)
        {
            if (target.Status == TargetStatus.Ok)
            {
                results.Add(GroupingKey.Of(target.Record));
            }

            yield return target;
        }
    }

    /// <summary>Brings the joined files and joined.csv up to date with the targets noted. A star that fails stops no other.</summary>
    public void Update(bool writePages)
    {
        var stars = StarGrouping.Of(results);
        results.Clear();
        results.TrimExcess();
        var store = new StarStore(folder);
        foreach (var gone in store.Names().Except(stars.Select(star => star.Name)))
        {
            store.Withdraw(gone);
        }

        var writer = new StarWriter(folder, options, writePages);
        if (options.Jobs > 1 && stars.Count > 1)
        {
            Parallel.ForEach(stars, new() { MaxDegreeOfParallelism = options.Jobs }, star => Update(writer, star));
        }
        else
        {
            stars.ForEach(star => Update(writer, star));
        }

        JoinedCsv.Update(folder);
    }

    /// <exception cref="InputException">A star could not be joined.</exception>
    public void ThrowIfFailed()
    {
        if (!failures.IsEmpty)
        {
            var (star, error) = failures.MinBy(failure => failure.Star.Stem, StringComparer.Ordinal);
            var others = failures.Count > 1 ? $", nor for {failures.Count - 1} more" : "";
            var remedy = error is InputException ? " Repeat the run with --verify to make that light curve again." : "";
            throw new InputException(
                ProblemKind.Unavailable, star.Stem, $"no joined light curve was made for this star{others}", ErrorMessages.Describe(error) + remedy, error);
        }
    }

    private void Update(StarWriter writer, StarTargets targets)
    {
        try
        {
            // Another run may have withdrawn a result since it was noted.
            var records = targets.Members.Select(new RecordStore(folder).Read).OfType<TargetRecord>().Where(record => record.Failure is null);
            var star = new StarGroup(targets.Name, [.. records.Select(StarResult.Of)]);
            if (star.Members.Count < 2)
            {
                new StarStore(folder).Withdraw(star.Name);
            }
            else if (star.Members.Sum(member => member.LightCurve.Length) > LargeStarBytes)
            {
                using var turn = largeStarTurn.EnterScope();
                writer.Update(star);
            }
            else
            {
                writer.Update(star);
            }
        }
        catch (Exception error)
        {
            failures.Enqueue((targets.Name, error));
        }
    }
}
