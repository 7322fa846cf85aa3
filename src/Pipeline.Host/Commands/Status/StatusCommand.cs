using System.CommandLine;
using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Host.Tables;

namespace Pipeline.Host.Commands.Status;

/// <summary><c>jointphot status</c>: what is done in an output folder, what is not, and why. It changes nothing.</summary>
internal static class StatusCommand
{
    private const int ExamplesOfEachCause = 10;

    public static CliCommand Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that was given to --out." };
        var all = new Option<bool>("--all") { Description = $"List every target that is not done, not just {ExamplesOfEachCause} of each cause." };
        var json = new Option<bool>("--json") { Description = "Print the counts and every target that is not done as JSON." };
        var command = new CliCommand("status", "Say which targets are done, and why the others are not.", "jointphot status out/sample") { folder, all, json };
        command.Handler = (parsed, context) =>
        {
            var report = FolderReport.Of(OutputFolder.Existing(parsed.GetRequiredValue(folder)), context.Clock);
            if (parsed.GetValue(json))
            {
                WriteJson(context.Output, report);
            }
            else
            {
                WriteText(context.Output, report, parsed.GetValue(all) ? int.MaxValue : ExamplesOfEachCause);
            }

            return report.Counts.AllOk && report.UnreadableRecords == 0 ? ExitStatus.Done : ExitStatus.Failed;
        };
        return command;
    }

    private static void WriteText(TextWriter output, FolderReport report, int examples)
    {
        Line($"{report.Counts}");
        if (report.Outlook?.Describe(report.SecondsLeft) is { Length: > 0 } outlook)
        {
            Line(outlook);
        }

        report.Running.ForEach(id => Line($"Running now: {id}"));
        if (report.Recipes > 1)
        {
            Line($"The light curves were made with {report.Recipes} different settings or versions: see the recipe column of summary.csv.");
        }

        if (report.UnreadableRecords > 0)
        {
            Line($"The records of {StatusCounts.Targets(report.UnreadableRecords)} cannot be read. Run the batch again to make them anew.");
        }

        if (!report.HasTables && report.Running.Count == 0)
        {
            Line("There is no summary.csv. Run the batch again, or 'jointphot merge'.");
        }

        foreach (var cause in report.NotDone.GroupBy(target => target.Kind ?? ScannedTarget.Word(target.Status)).OrderByDescending(cause => cause.Count()))
        {
            output.WriteLine();
            Line($"{cause.Key} ({cause.Count()})" + cause.First().Status switch
            {
                TargetStatus.Pending => ": not reached yet by the latest batch",
                TargetStatus.Damaged => ": an output was deleted or changed; running the batch again restores it",
                _ => "",
            });
            foreach (var target in cause.Take(examples))
            {
                Line($"  {target.Message ?? target.Source}");
            }

            if (cause.Count() > examples)
            {
                Line($"  and {cause.Count() - examples} more; --all lists them.");
            }
        }

        void Line(string text) => output.WriteLine(TerminalText.Escape(text));
    }

    private static void WriteJson(TextWriter output, FolderReport report) => JsonOutput.Write(output, json =>
    {
        report.Counts.WriteMembers(json);
        json.WriteNumber("unreadable_records", report.UnreadableRecords);
        json.WriteNumber("recipes", report.Recipes);
        json.WriteNumber("left", report.Outlook?.Left ?? 0);
        json.WriteFinite("seconds_left", Math.Ceiling(report.SecondsLeft));
        json.WriteObjects("running", report.Running, id => json.WriteString("id", id));
        json.WriteObjects("not_done", report.NotDone, target =>
        {
            json.WriteString("target", target.Name.ToString());
            json.WriteString("status", ScannedTarget.Word(target.Status));
            json.WriteString("input", target.Source);
            json.WriteString("failure_kind", target.Kind);
            json.WriteString("failure", target.Message);
        });
    });
}
