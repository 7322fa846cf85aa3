using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Inputs;

/// <summary>A path that the command line leads to.</summary>
/// <param name="Path">Absolute.</param>
/// <param name="Named">Whether the user named it, and so expects a light curve of it.</param>
/// <param name="Problem">Why it leads nowhere, if so.</param>
internal sealed record FoundInput(string Path, bool Named, InputException? Problem = null);

/// <summary>Turns files, folders and patterns into a list of files, without opening any but zip archives.</summary>
internal static class InputFinder
{
    /// <summary>Each file once, in the order of their paths.</summary>
    public static List<FoundInput> Find(IEnumerable<string> arguments)
    {
        var found = new Dictionary<string, FoundInput>();
        var walk = new FolderWalk((folder, error) =>
            found[folder] = Unreadable(folder, $"the folder cannot be listed ({error.Message.TrimEnd('.')})", "Check its permissions."));
        foreach (var argument in arguments)
        {
            if (Directory.Exists(argument))
            {
                AddAll(walk.FilesUnder(argument, withZips: true));
            }
            else if (File.Exists(argument))
            {
                var path = walk.RealPath(argument);
                found[path] = new(path, Named: true);
            }
            else if (PathPattern.HasWildcard(argument) && Matches(argument) is [_, ..] matches)
            {
                AddAll(matches.SelectMany(match => Directory.Exists(match) ? walk.FilesUnder(match, withZips: true) : [walk.RealPath(match)]));
            }
            else
            {
                var path = walk.RealPath(Path.TrimEndingDirectorySeparator(argument));
                found[path] = Unreadable(path, PathPattern.HasWildcard(argument) ? "no FITS file matches this pattern" : "there is no such file or folder", "Check the path.");
            }
        }

        var inputs = WithZipsOpened([.. found.Values]);
        inputs.Sort((a, b) => string.CompareOrdinal(a.Path, b.Path));
        return inputs;

        List<string> Matches(string pattern) => [.. PathPattern.Expand(pattern, walk).Where(match => FitsNames.IsCandidate(match) || FitsNames.IsZip(match) || Directory.Exists(match))];

        void AddAll(IEnumerable<string> paths)
        {
            foreach (var path in paths)
            {
                found.TryAdd(path, new(path, Named: false));
            }
        }
    }

    private static List<FoundInput> WithZipsOpened(List<FoundInput> found)
    {
        var archives = found.FindAll(ZipInputs.IsArchive);
        if (archives.Count == 0)
        {
            return found;
        }

        var loose = found.Except(archives).ToList();
        var looseNames = loose.Select(input => TargetName.Unpacked(Path.GetFileName(input.Path)).ToString()).ToHashSet();
        return [.. loose, .. archives.SelectMany(archive => ZipInputs.Expand(archive, looseNames))];
    }

    private static FoundInput Unreadable(string path, string cause, string remedy) => new(path, true, new(ProblemKind.Unreadable, path, cause, remedy));
}
