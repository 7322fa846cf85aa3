using System.Buffers;

namespace Pipeline.Stages.Fetch;

/// <summary>A response whose body has yet to be read.</summary>
/// <param name="response">Its status and headers.</param>
/// <param name="watchdog">Cancelled by the caller, or by its own timer when the body stalls.</param>
/// <param name="stallTimeout">The longest wait for the next bytes.</param>
internal sealed class ArchiveReply(HttpResponseMessage response, CancellationTokenSource watchdog, TimeSpan stallTimeout)
{
    public HttpResponseMessage Response { get; } = response;

    /// <summary>Set by its reader if it only says to ask again, which does not show that the server is working.</summary>
    public bool IsProvisional { get; set; }

    /// <summary>Copies the body. Faults of the network become <see cref="ArchiveFault"/>; those of the destination, such as a full disk, do not.</summary>
    public async Task CopyToAsync(Stream destination, long maxBytes)
    {
        var body = await Response.Content.ReadAsStreamAsync(watchdog.Token);
        var buffer = ArrayPool<byte>.Shared.Rent(1 << 17);
        try
        {
            long total = 0;
            for (int count; (count = await ReadAsync(body, buffer)) > 0;)
            {
                total += count;
                if (Math.Max(total, Response.Content.Headers.ContentLength ?? 0) > maxBytes)
                {
                    throw new ArchiveFault($"the archive's reply is over {maxBytes >> 20} MiB, which is too long to be right", Retryability.Final);
                }

                destination.Write(buffer, 0, count);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private async Task<int> ReadAsync(Stream body, byte[] buffer)
    {
        watchdog.CancelAfter(stallTimeout);
        try
        {
            return await body.ReadAsync(buffer, watchdog.Token);
        }
        catch (Exception e) when (e is IOException or HttpRequestException)
        {
            throw new ArchiveFault("the transfer was cut short", Retryability.Passing, e);
        }
        finally
        {
            watchdog.CancelAfter(Timeout.InfiniteTimeSpan);
        }
    }
}
