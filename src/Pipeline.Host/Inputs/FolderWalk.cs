namespace Pipeline.Host.Inputs;

/// <summary>Lists FITS files under folders. It follows links, and gives each file one path however its folder was reached.</summary>
/// <param name="unreadable">Told of each folder that cannot be listed.</param>
internal sealed class FolderWalk(Action<string, Exception> unreadable)
{
    private const int MostLinks = 40;

    private readonly HashSet<string> visited = [];
    private readonly Dictionary<string, string> resolved = [];

    /// <summary>The FITS files, and if asked the zip archives, in and below a folder, except in hidden folders and in those that this walk has already been through.</summary>
    public IEnumerable<string> FilesUnder(string folder, bool withZips = false)
    {
        var waiting = new Stack<string>([folder]);
        while (waiting.TryPop(out var next))
        {
            var real = RealFolder(next);
            foreach (var entry in visited.Add(real) ? Entries(real) : [])
            {
                if (entry is DirectoryInfo)
                {
                    waiting.Push(entry.FullName);
                }
                else if (FitsNames.IsCandidate(entry.Name) || (withZips && FitsNames.IsZip(entry.Name)))
                {
                    yield return entry.FullName;
                }
            }
        }
    }

    /// <summary>What is in a folder and not hidden.</summary>
    public IEnumerable<FileSystemInfo> Entries(string folder)
    {
        using var entries = Guard(folder, () => new DirectoryInfo(folder).EnumerateFileSystemInfos().GetEnumerator());
        while (entries is not null && Guard(folder, entries.MoveNext))
        {
            if (!FitsNames.IsHidden(entries.Current.Name))
            {
                yield return entries.Current;
            }
        }
    }

    /// <summary>A file's absolute path with no link among its folders. A link to a file keeps its own name, which names its outputs.</summary>
    public string RealPath(string file) => Path.Combine(RealFolder(Path.GetDirectoryName(Path.GetFullPath(file))!), Path.GetFileName(file));

    public string RealFolder(string folder) => RealFolder(folder, MostLinks);

    private string RealFolder(string folder, int linksLeft)
    {
        folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        if (Path.GetDirectoryName(folder) is not { } parent)
        {
            return folder;
        }

        if (!resolved.TryGetValue(folder, out var real))
        {
            parent = RealFolder(parent, linksLeft);
            real = Path.Combine(parent, Path.GetFileName(folder));
            if (linksLeft > 0 && Directory.Exists(real) && new DirectoryInfo(real).LinkTarget is { } target)
            {
                real = RealFolder(Path.Combine(parent, target), linksLeft - 1);
            }

            resolved[folder] = real;
        }

        return real;
    }

    private T? Guard<T>(string folder, Func<T> list)
    {
        try
        {
            return list();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            unreadable(folder, error);
            return default;
        }
    }
}
