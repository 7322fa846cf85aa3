using System.Collections.Concurrent;
using System.Net;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Pipeline.Stages.Fetch;

/// <summary>Sends requests, few at a time, with retries, deadlines and a watch for stalls. Thread-safe.</summary>
internal sealed class ArchiveConnection : IDisposable
{
    // Nobody should wait minutes for something that a run can do without.
    private const int OptionalRetries = 3;

    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(10);

    private readonly Action<string> note;
    private readonly SemaphoreSlim connections;
    private readonly RequestLimits limits;
    private readonly ConcurrentDictionary<string, ServerHealth> servers = new();
    private readonly ArchiveConnection? owner;

    // Lazy, so that a run which finds everything in the cache never loads the HTTP libraries.
    private readonly Lazy<HttpClient> http;

    /// <param name="options">Validated options.</param>
    /// <param name="clock">Times every wait.</param>
    /// <param name="note">Is told of each retry.</param>
    public ArchiveConnection(ArchiveOptions options, TimeProvider clock, Action<string> note)
    {
        Options = options;
        Clock = clock;
        this.note = note;
        connections = new(options.Connections);
        limits = new(options.LimitsFolder ?? new CacheLayout(options.CacheFolder).Locks, options.Connections, clock);
        http = new(() => new HttpClient(new SocketsHttpHandler { ConnectTimeout = ConnectTimeout, PooledConnectionLifetime = TimeSpan.FromMinutes(10) })
        {
            Timeout = Timeout.InfiniteTimeSpan,
            DefaultRequestHeaders = { UserAgent = { new("jointphot", typeof(ArchiveConnection).Assembly.GetName().Version?.ToString(3)) } },
        });
    }

    private ArchiveConnection(ArchiveConnection owner)
    {
        this.owner = owner;
        Options = owner.Options with { Retries = Math.Min(owner.Options.Retries, OptionalRetries) };
        Clock = owner.Clock;
        note = owner.note;
        connections = owner.connections;
        limits = owner.limits;
        http = owner.http;
    }

    public ArchiveOptions Options { get; }

    public TimeProvider Clock { get; }

    public Uri MastUrl(string relative) => new($"{Options.MastUrl.TrimEnd('/')}/{relative}");

    public Uri FilesUrl(string relative) => new($"{Options.FilesUrl.TrimEnd('/')}/{relative}");

    public Uri BucketUrl(string relative) => new($"{Options.BucketUrl.TrimEnd('/')}/{relative}");

    /// <summary>
    /// The same connection, for one kind of thing that a run can do without. It retries less, and when it gives up on a server
    /// the other requests go on. It lasts as long as this one, and is not disposed.
    /// </summary>
    public ArchiveConnection ForOptional() => new(this);

    /// <summary>Runs the requests that get one thing from the server at <paramref name="url"/>, under one deadline.</summary>
    /// <exception cref="InputException">It could not be obtained.</exception>
    public async Task<T> ObtainAsync<T>(RequestSubject subject, Uri url, TimeSpan deadline, Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            if (Options.Offline)
            {
                throw new ArchiveFault($"it is not in the cache ({Options.CacheFolder}), and the archive is not asked when offline", Retryability.Final)
                {
                    Advice = subject.IfOffline,
                };
            }

            OpenSsl.RequireFor(url);
            return await WithinAsync(url, deadline, work, cancellation);
        }
        catch (ArchiveFault fault)
        {
            throw fault.About(subject);
        }
    }

    /// <summary>Sends a request and reads its reply, again and again until that works or the retries are used up.</summary>
    /// <param name="url">Where to send it.</param>
    /// <param name="prepare">Sets the method, headers and body of each attempt.</param>
    /// <param name="read">Reads a successful reply; may throw <see cref="ArchiveFault"/>.</param>
    /// <param name="cancellation">The token that <see cref="ObtainAsync"/> gave.</param>
    /// <param name="slowToStart">Whether the server works for minutes before it sends anything, as TESScut does.</param>
    public async Task<T> SendAsync<T>(Uri url, Action<HttpRequestMessage> prepare, Func<ArchiveReply, Task<T>> read, CancellationToken cancellation, bool slowToStart = false)
    {
        var server = Health(url);
        try
        {
            return await Retrying(server).ExecuteAsync(async token => await AttemptAsync(url, prepare, read, slowToStart, token), cancellation);
        }
        catch (ArchiveFault fault) when (fault.Outlook != Retryability.Final)
        {
            server.Failed(fault);
            throw;
        }
    }

    public void Dispose()
    {
        if (http.IsValueCreated)
        {
            http.Value.Dispose();
        }

        connections.Dispose();
        limits.Dispose();
    }

    private ServerHealth Health(Uri url) => servers.GetOrAdd(url.Authority, _ => new(Clock, Options.QueryDeadline));

    private async Task<T> WithinAsync<T>(Uri url, TimeSpan deadline, Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        try
        {
            return await new ResiliencePipelineBuilder { TimeProvider = Clock }.AddTimeout(deadline).Build().ExecuteAsync(async token => await work(token), cancellation);
        }
        catch (TimeoutRejectedException e)
        {
            var fault = new ArchiveFault($"{url.Authority} had not finished by the deadline of {deadline.TotalSeconds:0.##} s", Retryability.Passing, e);
            Health(url).Failed(fault);
            throw fault;
        }
    }

    private ResiliencePipeline Retrying(ServerHealth server) => Options.Retries == 0 ? ResiliencePipeline.Empty
        : new ResiliencePipelineBuilder { TimeProvider = Clock }.AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = Options.Retries,
            Delay = Options.RetryDelay,
            MaxDelay = TimeSpan.FromTicks(Math.Min(Options.RetryDelay.Ticks * 64, TimeSpan.TicksPerDay)),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            ShouldHandle = attempt => ValueTask.FromResult((attempt.Outcome.Exception as ArchiveFault)?.Outlook switch
            {
                Retryability.Passing => true,
                Retryability.Unreachable => server.HasAnswered || attempt.AttemptNumber == 0,
                _ => false,
            }),
            OnRetry = retry =>
            {
                note($"{retry.Outcome.Exception!.Message}; retry {retry.AttemptNumber + 1} follows");
                return default;
            },
        }).Build();

    private async Task<T> AttemptAsync<T>(Uri url, Action<HttpRequestMessage> prepare, Func<ArchiveReply, Task<T>> read, bool slowToStart, CancellationToken cancellation)
    {
        await connections.WaitAsync(cancellation);
        try
        {
            await AdmitAsync(url, cancellation);
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            prepare(request);
            using var place = await limits.EnterAsync(ServiceOf(request), cancellation);
            return await ExchangeAsync(request, read, Options.StallTimeout * (slowToStart ? 5 : 1), cancellation);
        }
        finally
        {
            connections.Release();
        }
    }

    private async Task AdmitAsync(Uri url, CancellationToken cancellation)
    {
        for (var wait = Admit(url); wait > TimeSpan.Zero; wait = Admit(url))
        {
            await Task.Delay(wait + TimeSpan.FromMilliseconds(1), Clock, cancellation);
        }
    }

    // The owner keeps every Retry-After, and an outage that it has met applies here too.
    private TimeSpan Admit(Uri url)
    {
        var wait = Health(url).Admit();
        return owner?.Admit(url) ?? wait;
    }

    // A download that is resumed asks for all the rest, so only the bucket is asked for ranges with an end.
    private ArchiveService ServiceOf(HttpRequestMessage request) =>
        MastUrl("tesscut/").IsBaseOf(request.RequestUri!) ? ArchiveService.Tesscut
        : request.Method == HttpMethod.Post ? ArchiveService.Search
        : request.Headers.Range?.Ranges.First().To is not null ? ArchiveService.Bucket
        : ArchiveService.Download;

    private async Task<T> ExchangeAsync<T>(HttpRequestMessage request, Func<ArchiveReply, Task<T>> read, TimeSpan firstByte, CancellationToken cancellation)
    {
        var host = request.RequestUri!.Authority;
        var server = Health(request.RequestUri);
        using var watchdog = new CancellationTokenSource(Timeout.InfiniteTimeSpan, Clock);
        using var link = cancellation.Register(watchdog.Cancel);
        try
        {
            using var response = await limits.PaceAsync(ServiceOf(request), Send, cancellation);
            RequireSuccess(response, host, (owner ?? this).Health(request.RequestUri));
            var reply = new ArchiveReply(response, watchdog, Options.StallTimeout);
            var result = await read(reply);
            if (!reply.IsProvisional)
            {
                server.Answered();
            }

            return result;
        }
        catch (ArchiveFault fault) when (fault.Outlook == Retryability.Final)
        {
            server.Answered();
            throw;
        }
        catch (OperationCanceledException e) when (!cancellation.IsCancellationRequested)
        {
            throw watchdog.IsCancellationRequested
                ? new ArchiveFault($"{host} stalled, sending nothing for {Options.StallTimeout.TotalSeconds:0.##} s", Retryability.Passing, e)
                : new ArchiveFault($"{host} could not be reached (no connection in {ConnectTimeout.TotalSeconds} s)", Retryability.Unreachable, e);
        }
        catch (HttpRequestException e)
        {
            var reason = e.GetBaseException().Message.TrimEnd('.');
            throw e.HttpRequestError is HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError
                or HttpRequestError.SecureConnectionError or HttpRequestError.ProxyTunnelError
                ? new ArchiveFault($"{host} could not be reached ({reason})", Retryability.Unreachable, e)
                : new ArchiveFault($"{host} broke off the exchange ({Excerpt.Of(reason, 120)})", Retryability.Passing, e);
        }

        Task<HttpResponseMessage> Send()
        {
            watchdog.CancelAfter(firstByte);
            return http.Value.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, watchdog.Token);
        }
    }

    private void RequireSuccess(HttpResponseMessage response, string host, ServerHealth server)
    {
        var status = response.StatusCode;
        var rangeRefused = status == HttpStatusCode.RequestedRangeNotSatisfiable && response.RequestMessage?.Headers.Range is not null;
        if (response.IsSuccessStatusCode || rangeRefused)
        {
            return;
        }

        if (status is HttpStatusCode.NotFound or HttpStatusCode.Gone)
        {
            throw ArchiveFault.Absence($"{host} does not have it (HTTP {(int)status})");
        }

        // A date is counted from the server's own clock, which may differ from ours.
        var retryAfter = response.Headers.RetryAfter;
        if ((retryAfter?.Delta ?? (retryAfter?.Date - (response.Headers.Date ?? Clock.GetUtcNow()))) is { Ticks: > 0 } wait)
        {
            server.HoldFor(wait < TimeSpan.FromDays(7) ? wait : TimeSpan.FromDays(7));
        }

        var cause = $"{host} answered HTTP {(int)status} ({status})";
        throw status is HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError
            ? new ArchiveFault(cause, Retryability.Passing)
            : new ArchiveFault(cause, Retryability.Final) { Advice = "Check the archive's addresses in the settings, and any proxy." };
    }
}
