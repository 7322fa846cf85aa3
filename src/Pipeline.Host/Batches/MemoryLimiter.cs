namespace Pipeline.Host.Batches;

/// <summary>Limits how many targets are in memory at once, and how large they are together. A single target may exceed the budget.</summary>
/// <param name="jobs">The most targets.</param>
/// <param name="budgetBytes">The most bytes.</param>
internal sealed class MemoryLimiter(int jobs, long budgetBytes)
{
    private readonly object sync = new();
    private int activeTargets;
    private long activeBytes;

    /// <summary>Waits for room, then does the work.</summary>
    public void Pass(long bytes, Action work, CancellationToken cancellation) => Pass(bytes, () => { work(); return true; }, cancellation);

    /// <summary>The same for work that has a result.</summary>
    public T Pass<T>(long bytes, Func<T> work, CancellationToken cancellation)
    {
        lock (sync)
        {
            while (activeTargets > 0 && (activeTargets == jobs || activeBytes + bytes > budgetBytes))
            {
                Monitor.Wait(sync);
            }

            cancellation.ThrowIfCancellationRequested();
            activeTargets++;
            activeBytes += bytes;
        }

        try
        {
            return work();
        }
        finally
        {
            lock (sync)
            {
                activeTargets--;
                activeBytes -= bytes;
                Monitor.PulseAll(sync);
            }
        }
    }
}
