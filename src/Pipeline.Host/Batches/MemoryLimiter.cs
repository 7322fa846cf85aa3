namespace Pipeline.Host.Batches;

/// <summary>Limits how many targets are in memory at once, and how large they are together. A target alone is always let in.</summary>
/// <param name="jobs">The most targets.</param>
/// <param name="budgetBytes">The most bytes.</param>
internal sealed class MemoryLimiter(int jobs, long budgetBytes)
{
    private readonly object door = new();
    private int inside;
    private long bytesInside;

    /// <summary>Waits for room, then does the work.</summary>
    public T Pass<T>(long bytes, Func<T> work, CancellationToken cancellation)
    {
        lock (door)
        {
            while (inside > 0 && (inside == jobs || bytesInside + bytes > budgetBytes))
            {
                Monitor.Wait(door);
            }

            cancellation.ThrowIfCancellationRequested();
            (inside, bytesInside) = (inside + 1, bytesInside + bytes);
        }

        try
        {
            return work();
        }
        finally
        {
            lock (door)
            {
                (inside, bytesInside) = (inside - 1, bytesInside - bytes);
                Monitor.PulseAll(door);
            }
        }
    }
}
