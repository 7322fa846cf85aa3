using System.Text.Json;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Commands.Report;

/// <summary>Runs a <see cref="Workspace"/> with its pages, and reads them.</summary>
internal static class ReportedWorkspace
{
    public static CliResult RunWithPages(this Workspace work, params string[] options) =>
        CommandLine.Run(["run", work.In, .. work.Places, "--offline", "--model", "isolated", .. options]);

    public static CliResult Report(this Workspace work, params string[] options) => CommandLine.Run(["report", work.Out, .. options]);

    public static string Index(this Workspace work) => Path.Combine(work.Out, "index.html");

    public static string PageOf(this Workspace work, string target) => Path.Combine(work.Out, "reports", $"{target}.html");

    public static string[] Pages(this Workspace work) =>
        [.. Directory.GetFiles(work.Out, "*.html", SearchOption.AllDirectories).Where(path => path != work.Index()).Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    public static JsonElement DataOf(string page) => JsonElement.Parse(File.ReadAllText(page).Split("id=\"data\">")[1].Split("</script>")[0]);

    /// <summary>Each row of the index as its name, its status and its link.</summary>
    public static string[] Listed(this Workspace work) =>
    [
        .. DataOf(work.Index()).GetProperty("targets").EnumerateArray()
            .Select(row => $"{row.GetProperty("name")} {row.GetProperty("status")} {(row.TryGetProperty("page", out var page) ? page.GetString() : "-")}"),
    ];
}
