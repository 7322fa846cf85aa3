using System.IO.Hashing;

namespace Pipeline.Stages.Output.Storage;

/// <summary>Writes a file so that its final name only ever holds the whole of it.</summary>
internal static class AtomicFile
{
    /// <summary>Ends the name of a file that is still being written, or whose writer was killed.</summary>
    public const string PartialSuffix = ".partial";

    // A light curve file has a dozen small parts, each of which would be a call to the system.
    private const int BufferBytes = 32 * 1024;

    /// <summary>Writes beside <paramref name="path"/> under a unique hidden name, then renames.</summary>
    /// <exception cref="FileInUseException">Another program holds a file of that name, and its bytes differ from the new ones.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        var partial = Path.Combine(folder, $".{Random.Shared.NextInt64():x16}{Random.Shared.NextInt64():x16}{PartialSuffix}");
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.Read, BufferBytes))
            {
                write(stream);
            }

            SharedFile.Replace(partial, path);
        }
        catch (FileInUseException inUse) when (inUse.Path == path && HaveSameBytes(partial, path))
        {
            File.Delete(partial);
        }
        catch
        {
            File.Delete(partial);
            throw;
        }
    }

    private static bool HaveSameBytes(string one, string other)
    {
        try
        {
            return Hash(one) == Hash(other);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static UInt128 Hash(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var hash = new XxHash128();
        hash.Append(file);
        return hash.GetCurrentHashAsUInt128();
    }
}
