using System.Text.RegularExpressions;

namespace Pipeline.Host.Tests;

public sealed partial class ImportTests
{
    [Fact]
    public void Imports_BetweenFolders_RunOneWay()
    {
        var imports = Directory.GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .SelectMany(text => Import().Matches(text), (text, import) => (From: Namespace().Match(text).Groups[1].Value, To: import.Groups[1].Value))
            .ToHashSet();
        Assert.Contains(("Pipeline.Host.Commands.Run", "Pipeline.Host.Batches"), imports);

        // A folder that imports nothing, or that nothing imports, is in no cycle. Only cycles survive taking such folders away.
        while (imports.RemoveWhere(import => !imports.Any(next => next.From == import.To) || !imports.Any(last => last.To == import.From)) > 0)
        {
        }

        Assert.Empty(imports);
    }

    [GeneratedRegex(@"^using ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Import();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
