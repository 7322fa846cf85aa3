using System.Runtime.ExceptionServices;

namespace Pipeline.Host.Batches;

/// <summary>
/// Threads that work through a list in order. They are threads of their own because the work blocks, on locks, disks and
/// downloads, and the caller's thread stays free to report progress.
/// </summary>
internal sealed class WorkerPool
{
    private readonly Thread[] threads;
    private ExceptionDispatchInfo? escaped;
    private int taken = -1;

    /// <summary>Starts calling <paramref name="work"/> with each index below <paramref name="count"/>, until cancelled.</summary>
    public WorkerPool(int size, int count, Action<int> work, CancellationToken cancellation)
    {
        threads = new Thread[Math.Min(size, count)];
        for (var i = 0; i < threads.Length; i++)
        {
            threads[i] = new Thread(() => Work(count, work, cancellation)) { IsBackground = true };
            threads[i].Start();
        }
    }

    /// <summary>Does the work and waits for it.</summary>
    /// <exception cref="OperationCanceledException">It was cancelled.</exception>
    public static void Run(int size, int count, Action<int> work, CancellationToken cancellation)
    {
        new WorkerPool(size, count, work, cancellation).Wait(Timeout.InfiniteTimeSpan);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Whether every thread has ended. Rethrows an exception that the work let out.</summary>
    public bool Wait(TimeSpan timeout)
    {
        if (!Array.TrueForAll(threads, thread => thread.Join(timeout)))
        {
            return false;
        }

        escaped?.Throw();
        return true;
    }

    private void Work(int count, Action<int> work, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            var index = Interlocked.Increment(ref taken);
            if (index >= count)
            {
                return;
            }

            try
            {
                work(index);
            }
            catch (Exception error) when (error is not OperationCanceledException || !cancellation.IsCancellationRequested)
            {
                escaped = ExceptionDispatchInfo.Capture(error);
            }
            catch (OperationCanceledException)
            {
                return;
            }
        }
    }
}
