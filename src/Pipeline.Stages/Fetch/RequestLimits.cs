using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch;

/// <summary>The archive's services, whose limits are counted apart so that a search never waits for other processes' long downloads.</summary>
internal enum ArchiveService
{
    Search,
    Download,
    Tesscut,

    /// <summary>Serves thousands of requests a second, so only each process's own limit applies, and a cluster's tasks do not queue for it.</summary>
    Bucket,
}

/// <summary>
/// Keeps the requests of every process that shares a folder within the archive's limits. It rests on file locks alone, so the
/// processes' clocks need not agree, and one that is killed leaves nothing held.
/// </summary>
internal sealed class RequestLimits(string folder, int connections, TimeProvider clock) : IDisposable
{
    /// <summary>Requests in flight to one service. TESScut refuses more than 10; the other services publish no limit.</summary>
    public const int MostInFlight = 8;

    /// <summary>TESScut answers 503 beyond 5 requests a second. Four leave room for delays on the way to bunch them.</summary>
    private static readonly TimeSpan TesscutInterval = TimeSpan.FromMilliseconds(250);

    private readonly SemaphoreSlim tesscutQueue = new(1);

    /// <summary>Waits for one of a service's places, which is held until the result is disposed.</summary>
    public async Task<FileLock?> EnterAsync(ArchiveService service, CancellationToken cancellation) => service == ArchiveService.Bucket
        ? null
        : await LockAsync(Enumerable.Range(1, Math.Max(MostInFlight, connections)).Select(place => $"{service}-{place}".ToLowerInvariant()), cancellation);

    /// <summary>Calls <paramref name="send"/> when the service's rate allows it, and waits for its result.</summary>
    public async Task<T> PaceAsync<T>(ArchiveService service, Func<Task<T>> send, CancellationToken cancellation) =>
        await (service == ArchiveService.Tesscut ? await StartInTurnAsync(send, cancellation) : send());

    public void Dispose() => tesscutQueue.Dispose();

    private async Task<Task<T>> StartInTurnAsync<T>(Func<Task<T>> send, CancellationToken cancellation)
    {
        await tesscutQueue.WaitAsync(cancellation);
        try
        {
            using var turn = await LockAsync(["tesscut-turn"], cancellation);
            await Task.Delay(TesscutInterval, clock, cancellation);
            var sending = send();

            // The next interval starts once this request has surely arrived: making a connection can take as long as an interval.
            await Task.WhenAny(sending, Task.Delay(TesscutInterval, clock, cancellation));
            return sending;
        }
        finally
        {
            tesscutQueue.Release();
        }
    }

    private Task<FileLock> LockAsync(IEnumerable<string> names, CancellationToken cancellation)
    {
        Directory.CreateDirectory(folder);
        return FileLock.AcquireAnyAsync([.. names.Select(name => Path.Combine(folder, $"{name}.lock"))], clock, cancellation);
    }
}
