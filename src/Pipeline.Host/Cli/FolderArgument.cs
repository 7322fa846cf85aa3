namespace Pipeline.Host.Cli;

/// <summary>Checks a folder that the user names for results, before any work is done.</summary>
internal static class FolderArgument
{
    /// <summary>The path, if it is a folder or one could be made there.</summary>
    /// <exception cref="UsageException">It is empty, or a file is in the way.</exception>
    public static string Checked(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new UsageException("The folder's name is empty. Name a folder for the results.");
        }

        for (var part = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)); part is not null; part = Path.GetDirectoryName(part))
        {
            if (File.Exists(part))
            {
                throw new UsageException($"{part} is a file, not a folder. Name a folder for the results.");
            }
        }

        return path;
    }
}
