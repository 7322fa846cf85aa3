using System.Collections.Concurrent;

namespace Pipeline.Host.Batches;

/// <summary>A batch being worked through in the background.</summary>
internal sealed class BatchRun
{
    private readonly ConcurrentQueue<TargetEvent> events = new();
    private readonly TargetOutcome?[] outcomes;
    private readonly WorkerPool workers;

    /// <summary>Starts the work. Once cancelled, it finishes the targets that are being fitted and starts no more.</summary>
    public BatchRun(Batch batch, TimeProvider clock, CancellationToken cancellation)
    {
        var request = batch.Request;
        var items = batch.Items;
        outcomes = new TargetOutcome?[items.Count];

        // The runtime knows a container's or a Slurm job's limit.
        var gate = new MemoryLimiter(request.Jobs, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

        // Threads beyond the limit on memory download while the others fit, so no more files than threads await their turn on disk.
        var downloaders = items.Exists(item => item.Remote is not null) ? request.Options.Archive.Connections : 0;
        workers = new(request.Jobs + downloaders, items.Count, Work, cancellation);

        void Work(int index)
        {
            var done = new TargetWorker(batch, items[index], gate, cancellation).Run(clock);
            outcomes[index] = done.Outcome;
            events.Enqueue(done);
        }
    }

    public int Total => outcomes.Length;

    /// <summary>In the batch's order, without the targets that an interrupted run did not reach.</summary>
    public List<TargetOutcome> Outcomes => [.. outcomes.OfType<TargetOutcome>()];

    /// <summary>Waits a while, passes on what has happened, and says whether the run is over.</summary>
    public bool Poll(TimeSpan timeout, Action<TargetEvent> onEvent)
    {
        var over = workers.Wait(timeout);
        while (events.TryDequeue(out var next))
        {
            onEvent(next);
        }

        return over;
    }
}
