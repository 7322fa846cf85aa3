namespace Pipeline.Host.Batches;

/// <summary>
/// Collects garbage after long files, when almost nothing is alive. Left alone, the collector sets its threshold by the pooled
/// cubes and lets a hundred megabytes of dead series pile up; touching all those fresh pages costs more than collecting does.
/// </summary>
/// <param name="jobs">A collection stops every thread, so each may leave a file or two of garbage before there is one.</param>
/// <param name="targets">A collection walks the list of targets, so a long list makes them rarer.</param>
internal sealed class GarbagePacer(int jobs, int targets)
{
    private const long LongFileBytes = 4 << 20;
    private const long BytesForEachJob = 16 << 20;
    private const long BytesForEachTarget = 1 << 10;

    private long garbage;

    /// <summary>Does one target's work, and then a collection if one is due.</summary>
    public void Pace(Action work)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        work();
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        if (allocated < LongFileBytes)
        {
            return;
        }

        var uncollected = Interlocked.Add(ref garbage, allocated);
        if (uncollected >= (jobs * BytesForEachJob) + (targets * BytesForEachTarget))
        {
            Interlocked.Exchange(ref garbage, 0);
            GC.Collect();
        }
    }
}
