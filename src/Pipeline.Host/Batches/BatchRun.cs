using System.Collections.Concurrent;

namespace Pipeline.Host.Batches;

/// <summary>A batch being worked through in the background.</summary>
internal sealed class BatchRun
{
    private readonly ConcurrentQueue<TargetEvent> events = new();
    private readonly List<TargetOutcome>?[] outcomes;
    private readonly WorkerPool workers;
    private int total;

    /// <summary>Starts the work. Once cancelled, it finishes the targets that are being fitted and starts no more.</summary>
    public BatchRun(Batch batch, TimeProvider clock, CancellationToken cancellation)
    {
        var request = batch.Request;
        var items = batch.Items;
        outcomes = new List<TargetOutcome>?[items.Count];
        total = items.Sum(item => item.Field?.ExpectedStars ?? 1);

        // One more tile is read while the others are fitted. The runtime knows a container's or a Slurm job's limit on memory.
        var inHand = request.Jobs + (items.Exists(item => item.IsTile) ? 1 : 0);
        var gate = new MemoryLimiter(inHand, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

        // Threads beyond the limit on memory download while the others fit, so no more files than threads await their turn on disk.
        var downloaders = items.Exists(item => item.Remote is not null) ? request.Options.Archive.Connections : 0;

        // The fields in hand share the jobs, so all of them work on one field and no more on several.
        var parallel = new Lazy<ParallelOptions>(() => new()
        {
            TaskScheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, request.Jobs).ConcurrentScheduler,
            MaxDegreeOfParallelism = request.Jobs,
            CancellationToken = cancellation,
        });
        workers = new(inHand + downloaders, items.Count, Work, cancellation);

        void Work(int index)
        {
            var own = outcomes[index] = new(1);
            if (items[index].Field is { } field)
            {
                var listener = new FieldListener(stars => Interlocked.Add(ref total, stars - field.ExpectedStars), Tell);
                new FieldWorker(batch, items[index], gate, parallel.Value, listener, clock).Run();
            }
            else
            {
                Tell(new TargetWorker(batch, items[index], gate, cancellation).Run(clock));
            }

            void Tell(TargetEvent done)
            {
                lock (own)
                {
                    own.Add(done.Outcome);
                }

                events.Enqueue(done);
            }
        }
    }

    /// <summary>The targets in all. It changes as the stars of each field become known.</summary>
    public int Total => Volatile.Read(ref total);

    /// <summary>In the batch's order, and a field's by name, without the targets that an interrupted run did not reach. For when the run is over.</summary>
    public List<TargetOutcome> Outcomes => [.. outcomes.SelectMany(own => (own ?? []).OrderBy(outcome => outcome.Name.Stem, StringComparer.Ordinal))];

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
