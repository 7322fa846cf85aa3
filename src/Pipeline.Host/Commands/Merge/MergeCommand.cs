using System.CommandLine;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Pages;
using Pipeline.Host.State;
using Pipeline.Host.Tables;

namespace Pipeline.Host.Commands.Merge;

/// <summary><c>jointphot merge</c>: the last step of a batch that was run in parts.</summary>
internal static class MergeCommand
{
    public static CliCommand Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that was given to --out." };
        var noReport = new Option<bool>("--no-report") { Description = "Write no index page." };
        var json = new Option<bool>("--json") { Description = "Print the counts as JSON." };
        var command = new CliCommand(
            "merge", "Rebuild summary.csv, scatter.csv, the joined light curves and the index from a folder's results.", "jointphot merge out/s8")
        {
            folder, noReport, json,
        };
        command.Handler = (parsed, context) =>
        {
            var counts = Merge(OutputFolder.Existing(parsed.GetRequiredValue(folder)), parsed.GetValue(noReport) ? null : new ReportWriter(), context);
            context.Cancellation.ThrowIfCancellationRequested();
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(context.Output, counts.WriteMembers);
            }
            else
            {
                context.Output.WriteLine(counts);
            }

            return counts.AllOk ? ExitStatus.Done : ExitStatus.Failed;
        };
        return command;
    }

    public static StatusCounts Merge(OutputFolder folder, IReportWriter? reports, CliContext context)
    {
        using var lease = new RunLease(folder, context.Clock);
        lease.ClearLeftovers();
        return BatchTables.Rebuild(folder, reports is null ? null : reports.WriteIndex, new() { Cancellation = context.Cancellation });
    }
}
