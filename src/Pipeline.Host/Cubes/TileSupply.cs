using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Host.Cubes;

/// <summary>
/// Gives a batch's tiles their pixels. One is read at a time, with every connection, so that each is ready as early as it can be. It
/// then waits for a job, so that the tile which is read ahead takes no memory but its own. Thread-safe.
/// </summary>
/// <param name="jobs">The most tiles to be fitted at once.</param>
/// <param name="tic">Gives their stars, unless the user has a catalogue.</param>
internal sealed class TileSupply(int jobs, Lazy<TicRegions> tic) : IDisposable
{
    private readonly TileMemory memory = new();
    private readonly Lock readingTurn = new();
    private readonly SemaphoreSlim freeJobs = new(jobs);

    public Lazy<TicRegions> Tic => tic;

    /// <summary>Disposing the result gives back its memory and its job.</summary>
    public PixelFile Read(TileReader reader, CcdStamp stamp, CancellationToken cancellation)
    {
        PixelFile file;
        lock (readingTurn)
        {
            file = reader.Read(stamp, memory, cancellation);
        }

        freeJobs.Wait(cancellation);
        return file with { Memory = new Job(file, freeJobs) };
    }

    public void Dispose() => freeJobs.Dispose();

    private sealed class Job(PixelFile file, SemaphoreSlim freeJobs) : IDisposable
    {
        public void Dispose()
        {
            file.Dispose();
            freeJobs.Release();
        }
    }
}
