using System.Net;
using System.Net.Http.Headers;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fetch;

/// <summary>One file to be brought from the archive. It gets its name only when it is whole and verified.</summary>
/// <param name="Url">Where it comes from.</param>
/// <param name="Destination">Its place in the cache, made of nothing that a server sent unchecked.</param>
/// <param name="Subject">How to speak of it in an error.</param>
/// <param name="Verify">Throws <see cref="ArchiveFault"/> or <see cref="InputException"/> unless the bytes are right.</param>
internal sealed record Download(Uri Url, string Destination, RequestSubject Subject, Action<PartialDownload> Verify)
{
    /// <summary>A reply longer than this is refused before it fills the disk.</summary>
    public required long MaxBytes { get; init; }

    /// <summary>
    /// Whether the server makes a zip archive on request. It is then slow to start, no two replies can be spliced, and the file
    /// to keep is the one that <see cref="Verify"/> leaves at <see cref="PartialDownload.UnpackedPath"/>.
    /// </summary>
    public bool IsZipMadeOnRequest { get; init; }

    /// <summary>A copy older than this is fetched again; null if the file never changes.</summary>
    public TimeSpan? MaxAge { get; init; }

    private bool CanResume => !IsZipMadeOnRequest && MaxAge is null;

    /// <summary>Makes sure that the cache holds the file.</summary>
    /// <exception cref="InputException">It could not be obtained.</exception>
    public async Task<CachedFile> RunAsync(ArchiveConnection connection, CancellationToken cancellation) => new(
        Destination,
        Downloaded: !IsCached(connection) && await connection.ObtainAsync(Subject, Url, connection.Options.DownloadDeadline, token => FetchAsync(connection, token), cancellation));

    private bool IsCached(ArchiveConnection connection) =>
        File.Exists(Destination) && (connection.Options.Offline || !(connection.Clock.GetUtcNow() - File.GetLastWriteTimeUtc(Destination) > MaxAge));

    private async Task<bool> FetchAsync(ArchiveConnection connection, CancellationToken cancellation)
    {
        using var partial = await PartialDownload.ClaimAsync(Destination, connection.Clock, cancellation);
        if (IsCached(connection))
        {
            return false;
        }

        var damagedCopies = 0;
        partial.Publish(await connection.SendAsync(Url, request => AskForRest(request, partial), ReceiveAsync, cancellation, IsZipMadeOnRequest));
        return true;

        async Task<string> ReceiveAsync(ArchiveReply reply)
        {
            var resumed = await StoreAsync(reply, partial);
            try
            {
                Verify(partial);
                return IsZipMadeOnRequest ? partial.UnpackedPath : partial.Path;
            }
            catch (ArchiveFault)
            {
                partial.Restart();
                throw;
            }
            catch (InputException refusal)
            {
                // Damage may have come from the transfer or from stale bytes; two fresh copies that fail mean the archive's own is bad.
                var again = resumed || (refusal.Kind != ProblemKind.WrongProduct && ++damagedCopies < 2);
                partial.Restart();
                throw new ArchiveFault($"the file that the archive sent was refused ({refusal.Cause})", again ? Retryability.Passing : Retryability.Final, refusal)
                {
                    Kind = refusal.Kind,
                    Advice = "It was not kept. If this happens again, tell the archive.",
                };
            }
        }
    }

    private void AskForRest(HttpRequestMessage request, PartialDownload partial)
    {
        if (CanResume && partial.Length > 0)
        {
            request.Headers.Range = new RangeHeaderValue(partial.Length, null);
            request.Headers.IfRange = RangeConditionHeaderValue.TryParse(partial.Version, out var version) ? version : null;
        }
    }

    /// <summary>Adds a reply to the partial file. Returns whether earlier bytes were kept.</summary>
    private async Task<bool> StoreAsync(ArchiveReply reply, PartialDownload partial)
    {
        var response = reply.Response;
        var range = reply.Response.Content.Headers.ContentRange;
        var resumed = response.StatusCode is HttpStatusCode.PartialContent or HttpStatusCode.RequestedRangeNotSatisfiable;
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable && range?.Length == partial.Length)
        {
            // The last process was stopped after its final byte.
            return true;
        }

        if (!resumed)
        {
            partial.Restart(response.Headers.ETag is { IsWeak: false } tag ? tag.Tag : response.Content.Headers.LastModified?.ToString("R"));
        }
        else if (range?.From != partial.Length)
        {
            partial.Restart();
            throw new ArchiveFault("the archive did not resume the transfer where it had stopped", Retryability.Passing);
        }

        try
        {
            using var file = partial.Append();
            await reply.CopyToAsync(file, MaxBytes - file.Length);
        }
        catch (ArchiveFault fault) when (fault.Outlook == Retryability.Final || !CanResume)
        {
            partial.Restart();
            throw;
        }

        return partial.Length < (range?.Length ?? response.Content.Headers.ContentLength)
            ? throw new ArchiveFault("the transfer was cut short", Retryability.Passing)
            : resumed;
    }
}
