using System.Net;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>A cube in the archive's public bucket, read by range requests. Each reply must be the range asked for, of the version first seen.</summary>
internal sealed class BucketObject : IByteRanges
{
    private readonly ArchiveConnection connection;
    private readonly Uri url;
    private readonly RequestSubject subject;
    private Edition? opened;

    private BucketObject(ArchiveConnection connection, CubeName cube)
    {
        this.connection = connection;
        url = connection.BucketUrl(cube.Key);
        subject = new(cube.FileName, $"Or download {url}, and give that file as the input.")
        {
            IfAbsent = "Check --sector, --camera and --ccd. The archive makes a sector's cubes some weeks after it ends.",
            IfOffline = "Run without --offline.",
        };
    }

    public string Name => subject.Name;

    public long Length => opened!.Length;

    /// <summary>Changes when the archive replaces the file, as it does when it reprocesses a sector.</summary>
    public string Version => opened!.Version;

    public int Concurrency => connection.Options.Connections;

    /// <summary>Learns its length and version.</summary>
    /// <exception cref="InputException">The archive does not have it, or cannot be reached.</exception>
    public static BucketObject Open(ArchiveConnection connection, CubeName cube, CancellationToken cancellation)
    {
        var file = new BucketObject(connection, cube);
        file.opened = file.RequestAsync(0, new byte[1], cancellation).GetAwaiter().GetResult();
        return file;
    }

    public Task ReadAsync(long offset, ArraySegment<byte> bytes, CancellationToken cancellation) => RequestAsync(offset, bytes, cancellation);

    /// <summary>There is nothing to release: the connection is the archive's.</summary>
    public void Dispose()
    {
    }

    private Task<Edition> RequestAsync(long offset, ArraySegment<byte> bytes, CancellationToken cancellation) => connection.ObtainAsync(
        subject,
        url,
        connection.Options.DownloadDeadline,
        token => connection.SendAsync(
            url, request => request.Headers.Range = new(offset, offset + bytes.Count - 1), reply => TakeAsync(reply, offset, bytes), token),
        cancellation);

    // The body is not touched until the headers are right: a server that ignores Range sends hundreds of gigabytes.
    private async Task<Edition> TakeAsync(ArchiveReply reply, long offset, ArraySegment<byte> bytes)
    {
        var response = reply.Response;
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
        {
            throw Replaced();
        }

        if (response.StatusCode != HttpStatusCode.PartialContent || response.Content.Headers.ContentRange is not { Length: { } length } range)
        {
            throw WrongRange("ignored the request for a range of bytes");
        }

        var edition = new Edition(length, response.Headers.ETag?.Tag ?? $"{response.Content.Headers.LastModified?.ToUnixTimeSeconds()}");
        if (opened is not null && edition != opened)
        {
            throw Replaced();
        }

        if (range.From != offset || range.To != offset + bytes.Count - 1 || (response.Content.Headers.ContentLength ?? bytes.Count) != bytes.Count)
        {
            throw WrongRange("sent other bytes than those asked for");
        }

        using var body = new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count);
        await reply.CopyToAsync(body, bytes.Count);
        return body.Position == bytes.Count ? edition : throw new ArchiveFault("the transfer was cut short", Retryability.Passing);
    }

    private ArchiveFault WrongRange(string clause) =>
        new($"{url.Authority} {clause}", Retryability.Passing) { Advice = "Check the setting archive.bucket_url, and any proxy." };

    private static ArchiveFault Replaced() =>
        new("the archive replaced it during the run", Retryability.Final) { Advice = "Run again, to measure every star in the new version." };

    private sealed record Edition(long Length, string Version);
}
