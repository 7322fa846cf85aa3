using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch;

/// <summary>
/// The sole right to make one file of the cache, and the hidden files that it is made in. The lock is the operating system's,
/// so it ends with a killed process, and the next one takes up the bytes that were left.
/// </summary>
internal sealed class PartialDownload : IDisposable
{
    private readonly FileLock held;
    private readonly string destination;

    private PartialDownload(string destination, FileLock held)
    {
        this.destination = destination;
        this.held = held;
    }

    /// <summary>The bytes received so far.</summary>
    public string Path => Hidden(destination, "part");

    /// <summary>Where a file is unpacked from <see cref="Path"/>, if that is a zip archive.</summary>
    public string UnpackedPath => Hidden(destination, "unpacked");

    public long Length => new FileInfo(Path) is { Exists: true } file ? file.Length : 0;

    /// <summary>The ETag or date of the version that the bytes are from; null if the server gave none.</summary>
    public string? Version => File.Exists(VersionPath) ? File.ReadAllText(VersionPath) : null;

    private string VersionPath => Hidden(destination, "version");

    /// <summary>Waits until no other thread or process is making <paramref name="destination"/>.</summary>
    public static async Task<PartialDownload> ClaimAsync(string destination, TimeProvider clock, CancellationToken cancellation)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(destination)!);
        return new(destination, await FileLock.AcquireAnyAsync([Hidden(destination, "lock")], clock, cancellation));
    }

    /// <summary>Drops the bytes received so far, and notes which version the next ones are from.</summary>
    public void Restart(string? version = null)
    {
        File.Delete(Path);
        File.Delete(VersionPath);
        if (version is not null)
        {
            File.WriteAllText(VersionPath, version);
        }
    }

    public FileStream Append() => new(Path, FileMode.Append, FileAccess.Write, FileShare.Read, bufferSize: 0);

    /// <summary>Gives a verified file its name, once it is on the disk, so that a power cut cannot leave a name with nothing behind it.</summary>
    public void Publish(string verified)
    {
        using (var file = new FileStream(verified, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0))
        {
            file.Flush(flushToDisk: true);
        }

        SharedFile.Replace(verified, destination);
        Restart();
    }

    public void Dispose()
    {
        using (held)
        {
            File.Delete(UnpackedPath);
        }
    }

    private static string Hidden(string destination, string suffix) =>
        System.IO.Path.Combine(System.IO.Path.GetDirectoryName(destination)!, $".{System.IO.Path.GetFileName(destination)}.{suffix}");
}
