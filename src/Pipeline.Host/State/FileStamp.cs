using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.State;

/// <summary>What a file was like, to tell later whether it has changed.</summary>
/// <param name="Name">An input's name, or an output's path from the output folder.</param>
/// <param name="Length">In bytes.</param>
/// <param name="Modified">The time of its last change, in ticks of UTC.</param>
/// <param name="Hash">The digest of an input's start, or of the whole of an output.</param>
internal sealed record FileStamp(string Name, long Length, long Modified, string Hash)
{
    // A sector's files all have one size. Their headers, which end before this, hold their checksums and the date of their making.
    private const int HeaderBytes = 32 * 1024;

    /// <summary>Null if the file cannot be read. Take it before reading the file, so that a change meanwhile is seen next time.</summary>
    public static FileStamp? OfInput(string path)
    {
        try
        {
            return Take(path, Path.GetFileName(path), HeaderBytes);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            // A member's CRC covers all of it, so a zip that is fetched again with another sector leaves the earlier ones up to date.
            return ZipMember.Find(path) is { } member ? new(Path.GetFileName(path), member.Length, 0, $"{member.Crc:x8}") : null;
        }
    }

    public static FileStamp OfOutput(OutputFolder folder, string name) => Take(folder.PathOf(name), name, long.MaxValue);

    /// <summary>This output's stamp as it is now, if its bytes are the same; null if it is missing or damaged.</summary>
    /// <param name="folder">Where it is.</param>
    /// <param name="readAlways">Whether to read it even if its size and time are unchanged.</param>
    public FileStamp? Recheck(OutputFolder folder, bool readAlways)
    {
        try
        {
            var file = new FileInfo(folder.PathOf(Name));
            if (!readAlways && file.Exists && file.Length == Length && file.LastWriteTimeUtc.Ticks == Modified)
            {
                return this;
            }

            return file.Exists && OfOutput(folder, Name) is var now && now.Hash == Hash ? now : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // Asking an open file follows links, and makes a network file system refresh what it knows.
    private static FileStamp Take(string path, string name, long hashedBytes)
    {
        using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        return new(name, RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file).Ticks, Digest.Of(file, hashedBytes));
    }
}
