using System.Text.RegularExpressions;

namespace Pipeline.Host.Tests.Manual;

/// <summary>Reads the project's Markdown pages.</summary>
internal static partial class ManualPages
{
    /// <summary>Each page's path from the top of the checkout.</summary>
    public static IEnumerable<string> All =>
        Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')).Order().Concat(["README.md", "data-samples/README.md"]);

    public static string Text(string page) => File.ReadAllText(Repository.PathOf(page)).ReplaceLineEndings("\n");

    /// <summary>The lines inside a page's fences of one language.</summary>
    public static IEnumerable<string> Lines(string page, string language) =>
        Fence().Matches(Text(page)).Where(fence => fence.Groups[1].Value == language).SelectMany(fence => fence.Groups[2].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries));

    /// <summary>The arguments of each line that calls jointphot, by its own name or through <c>dotnet run</c>.</summary>
    public static IEnumerable<string[]> Commands(string page, string language) => Lines(page, language)
        .Select(line => Call().Match(line))
        .Where(call => call.Success)
        .Select(call => Word().Matches(call.Groups[1].Value).Select(word => word.Value.Trim('"')).ToArray());

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"^(?:\$ )?(?:jointphot|dotnet run -c Release --project src/Pipeline\.Host --) ([^#]*)")]
    private static partial Regex Call();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();
}
