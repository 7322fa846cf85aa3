namespace Pipeline.Stages.Output.Storage;

/// <summary>Writes a file so that its final name only ever holds the whole of it.</summary>
internal static class AtomicFile
{
    /// <summary>Ends the name of a file that is still being written, or whose writer was killed.</summary>
    public const string PartialSuffix = ".partial";

    /// <summary>Writes beside <paramref name="path"/> under a unique hidden name, then renames.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        var partial = Path.Combine(folder, $".{Guid.NewGuid():N}{PartialSuffix}");
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.Write, FileShare.Read))
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch
        {
            File.Delete(partial);
            throw;
        }
    }
}
