using System.Text.RegularExpressions;

namespace Pipeline.Host.Inputs;

/// <summary>Expands the shell's wildcards: <c>*</c>, <c>?</c>, <c>[0-9]</c>, and <c>**</c> for any depth of folders.</summary>
internal static class PathPattern
{
    public static bool HasWildcard(string text) => text.AsSpan().IndexOfAny('*', '?', '[') >= 0;

    /// <summary>The files and folders that match.</summary>
    public static IEnumerable<string> Expand(string pattern, FolderWalk walk)
    {
        // The working folder's own name may hold wildcard characters, so it is kept out of the pattern.
        var root = Path.GetPathRoot(pattern) ?? "";
        IEnumerable<string> matches = [Path.GetFullPath(root.Length > 0 ? root : ".")];
        foreach (var part in pattern[root.Length..].Split([Path.DirectorySeparatorChar, '/'], StringSplitOptions.RemoveEmptyEntries))
        {
            matches = [.. matches.Where(Directory.Exists).SelectMany(folder => Step(folder, part, walk))];
        }

        return matches;
    }

    private static IEnumerable<string> Step(string folder, string part, FolderWalk walk)
    {
        if (part == "**")
        {
            return Descend(folder, walk, []);
        }

        if (Path.Exists(Path.Combine(folder, part)))
        {
            return [Path.Combine(folder, part)];
        }

        var names = ToRegex(part);
        return walk.Entries(folder).Where(entry => names?.IsMatch(entry.Name) ?? false).Select(entry => entry.FullName);
    }

    private static IEnumerable<string> Descend(string folder, FolderWalk walk, HashSet<string> seen) => seen.Add(walk.RealFolder(folder))
        ? walk.Entries(folder).OfType<DirectoryInfo>().SelectMany(child => Descend(child.FullName, walk, seen)).Prepend(folder)
        : [];

    // Null for a range that runs backwards, which matches nothing.
    private static Regex? ToRegex(string part)
    {
        var expression = Regex.Replace(part, @"\*+|\[[!^]?[^\]\[\\]+\]|.", piece => piece.Value switch
        {
            ['*', ..] => ".*",
            "?" => ".",
            ['[', '!', .. var rest] => $"[^{rest}",
            ['[', _, ..] => piece.Value,
            _ => Regex.Escape(piece.Value),
        });
        try
        {
            return new Regex($@"\A{expression}\z", RegexOptions.Singleline);
        }
        catch (RegexParseException)
        {
            return null;
        }
    }
}
