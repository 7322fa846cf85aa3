using System.IO.Compression;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>
/// A file inside a zip archive, such as TESScut's site gives. Its path is the archive's with its own name added, as if the archive
/// were a folder. It is read in place: nothing is ever unpacked to disk.
/// </summary>
/// <param name="Archive">The archive's path.</param>
/// <param name="Name">Its path within, with no part that leads out.</param>
/// <param name="Length">In bytes, unpacked.</param>
/// <param name="Crc">The CRC-32 of those bytes.</param>
internal sealed record ZipMember(string Archive, string Name, long Length, uint Crc)
{
    public const int MostMembers = 10_000;

    // Measured pixels shrink about four times. A small archive may do better, as a stamp off the CCD's edge does.
    private const int GreatestRatio = 100;
    private const long AllowedBytes = 256 << 20;

    public string Path => System.IO.Path.Combine(Archive, Name);

    /// <summary>The files in an archive, from its directory alone.</summary>
    /// <exception cref="InputException">It is unreadable, no zip archive, cut short, or over a limit.</exception>
    public static List<ZipMember> List(string archive)
    {
        using var zip = OpenArchive(archive);
        return [.. Entries(zip, archive).Select(pair => pair.Member)];
    }

    /// <summary>The archive that a path leads into; null if none of its folders is a file.</summary>
    public static string? ArchiveOf(string path)
    {
        var above = System.IO.Path.GetDirectoryName(path);
        while (above is { Length: > 0 } && !System.IO.Path.Exists(above))
        {
            above = System.IO.Path.GetDirectoryName(above);
        }

        return File.Exists(above) ? above : null;
    }

    /// <summary>The member at a path; null if the path leads into no sound archive, or to nothing in it.</summary>
    public static ZipMember? Find(string path)
    {
        try
        {
            return ArchiveOf(path) is { } archive ? List(archive).Find(member => member.Path == path) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Calls <paramref name="read"/> with a reader of the member at a path.</summary>
    /// <exception cref="InputException">The archive or the member's packing is at fault.</exception>
    /// <exception cref="FileNotFoundException">There is no such member.</exception>
    public static T Read<T>(string archive, string path, Func<FitsReader, T> read)
    {
        using var zip = OpenArchive(archive);
        var entry = Entries(zip, archive).Find(pair => pair.Member.Path == path).Entry ?? throw new FileNotFoundException();
        using var reader = new FitsReader(new CrcCheckedStream(OpenEntry(entry, path), entry.Crc32), entry.CompressedLength);
        return read(reader);
    }

    private static Stream OpenEntry(ZipArchiveEntry entry, string path)
    {
        const string Remedy = "Unpack the archive yourself, or download it again.";
        try
        {
            return entry.IsEncrypted ? throw new InputException(ProblemKind.Unreadable, path, "it is encrypted", Remedy) : entry.Open();
        }
        catch (InvalidDataException error)
        {
            throw new InputException(ProblemKind.Malformed, path, "it is damaged, or packed by another method than deflate", Remedy, error);
        }
    }

    private static ZipArchive OpenArchive(string archive)
    {
        FileStream? stream = null;
        try
        {
            stream = new FileStream(archive, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var zip = stream.CanSeek ? new ZipArchive(stream) : throw new IOException("It is a pipe or a device, not a regular file.");
            CheckLimits(zip, archive, stream.Length);
            stream = null;
            return zip;
        }
        catch (InvalidDataException error)
        {
            stream!.Position = 0;
            throw stream.ReadByte() == 'P'
                ? new InputException(ProblemKind.Truncated, archive, "truncated: its zip directory is missing or damaged", "The download was probably cut short: fetch it again.", error)
                : new InputException(ProblemKind.NotFits, archive, "not a zip archive", "It may be a server's message: look inside it, and download it again.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(ProblemKind.Unreadable, archive, $"cannot be read ({error.Message.TrimEnd('.')})", "Check the path and its permissions.", error);
        }
        finally
        {
            stream?.Dispose();
        }
    }

    // No member is ever unpacked beyond its declared length. Members that share their packed bytes add up to more than the archive.
    private static void CheckLimits(ZipArchive zip, string archive, long bytes)
    {
        var unpacked = zip.Entries.Sum(entry => Math.Abs((double)entry.Length));
        var packed = zip.Entries.Sum(entry => Math.Abs((double)entry.CompressedLength));
        if (zip.Entries.Count > MostMembers || packed > bytes || unpacked > Math.Max(AllowedBytes, GreatestRatio * (double)bytes))
        {
            throw new InputException(
                ProblemKind.Malformed,
                archive,
                Invariant($"over a size limit: it declares {zip.Entries.Count:N0} files and {unpacked:N0} bytes in {bytes:N0}, and the limits are {MostMembers:N0} files and {GreatestRatio} times its size"),
                "If you trust it, unpack it yourself.");
        }
    }

    private static List<(ZipMember Member, ZipArchiveEntry Entry)> Entries(ZipArchive zip, string archive)
    {
        var names = new HashSet<string>();
        var files = new List<(ZipMember, ZipArchiveEntry)>();
        foreach (var entry in zip.Entries)
        {
            var name = SafeName(entry.FullName);
            if (name.Length > 0 && entry.FullName is not [.., '/' or '\\'])
            {
                files.Add(names.Add(name)
                    ? (new(archive, name, entry.Length, entry.Crc32), entry)
                    : throw new InputException(ProblemKind.Malformed, archive, $"it holds two files named {name}", "Unpack it yourself, and give them different names."));
            }
        }

        return files;
    }

    private static string SafeName(string name)
    {
        var plain = string.Concat(name.Select(letter => char.IsControl(letter) || letter is ':' or '*' or '?' or '"' or '<' or '>' or '|' ? '_' : letter));
        return string.Join(System.IO.Path.DirectorySeparatorChar, plain.Split('/', '\\').Where(part => part is not ("" or "." or "..")));
    }
}
