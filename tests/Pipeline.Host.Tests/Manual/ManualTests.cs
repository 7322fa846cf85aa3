using System.Text.RegularExpressions;
using Pipeline.Host.Cli;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Manual;

/// <summary>
/// The manual says what the program does. Commands in <c>sh</c> fences are run; those in <c>console</c> fences need a
/// network, a cluster, mission data or much time, and are only parsed.
/// </summary>
public partial class ManualTests
{
    public static TheoryData<string> PagesThatRun => [.. ManualPages.All.Where(page => ManualPages.Commands(page, "sh").Any())];

    [Theory]
    [MemberData(nameof(PagesThatRun))]
    public void Commands_RunInOrder_Offline(string page)
    {
        using var scratch = new Workspace();
        scratch.Copy(Repository.PathOf("data-samples"), "data-samples");
        scratch.Copy(Repository.PathOf("config"), "config");

        foreach (var arguments in ManualPages.Commands(page, "sh"))
        {
            using var process = new CliProcess(scratch.Root, arguments, ("JOINTPHOT_OFFLINE", "1"), ("JOINTPHOT_CACHE", scratch.PathOf("cache")));
            process.Finish().Expect(0);
        }
    }

    [Fact]
    public void OtherCommands_Parse()
    {
        var commands = ManualPages.All.SelectMany(page => ManualPages.Commands(page, "console")).ToList();

        Assert.NotEmpty(commands);
        Assert.All(commands, arguments => Assert.Empty(UsageErrors.Find(Application.Parse(arguments))));
    }

    [Fact]
    public void CSharpExamples_AreTheLinesThatAreTested()
    {
        var tested = File.ReadLines(Repository.PathOf("tests/Pipeline.Host.Tests/Manual/LibraryExampleTests.cs")).Select(line => line.Trim()).ToHashSet();
        var shown = ManualPages.All.SelectMany(page => ManualPages.Lines(page, "csharp")).ToList();

        Assert.NotEmpty(shown);
        Assert.All(shown, line => Assert.Contains(line.Trim(), tested));
    }

    [Fact]
    public void Links_LeadToFilesAndHeadings() => Assert.All(
        ManualPages.All.SelectMany(page => Link().Matches(ManualPages.Text(page)).Select(link => (Page: page, File: link.Groups[1].Value, Heading: link.Groups[2].Value))),
        link =>
        {
            var target = link.File.Length == 0 ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page)!, link.File);
            Assert.True(Path.Exists(Repository.PathOf(target)), target);
            if (link.Heading.Length > 0)
            {
                Assert.Contains(link.Heading, ManualPages.Text(target).Split('\n').Where(line => line.StartsWith('#')).Select(Anchor));
            }
        });

    [Fact]
    public void Readme_ListsEveryPage() =>
        Assert.All(ManualPages.All.Where(page => page.StartsWith("docs/", StringComparison.Ordinal)), page => Assert.Contains($"({page})", ManualPages.Text("README.md"), StringComparison.Ordinal));

    private static string Anchor(string heading) =>
        string.Concat(heading.TrimStart('#', ' ').Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '_').Select(letter => letter == ' ' ? '-' : char.ToLowerInvariant(letter)));

    [GeneratedRegex(@"\]\((?!https?:)([^)#]*)#?([^)]*)\)")]
    private static partial Regex Link();
}
