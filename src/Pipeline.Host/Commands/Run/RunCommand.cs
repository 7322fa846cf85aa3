using System.CommandLine;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Cubes;
using Pipeline.Host.Inputs;
using Pipeline.Host.Progress;
using Pipeline.Host.State;
using Pipeline.Host.Tables;

namespace Pipeline.Host.Commands.Run;

/// <summary><c>jointphot run</c>: pixel files in, light curves and tables out.</summary>
internal static class RunCommand
{
    public static CliCommand Create()
    {
        var command = new CliCommand(
            "run",
            "Make light curves from target pixel files (TPFs) and TESScut cutouts. A rerun does only what has changed.",
            "jointphot run data-samples --prf data-samples/prf --out out/sample",
            "jointphot run \"sector8/*_tp.fits\" --out out/s8 --mask-transit 3.29,1520.41,0.14 --format csv");
        var arguments = new BatchArguments(command);
        var shard = new Option<string>("--shard") { HelpName = "I/N", Description = "Do only the I-th of N parts of the batch." };
        var noMerge = new Option<bool>("--no-merge") { Description = "Leave the tables and the index to a later 'jointphot merge'." };
        var json = new Option<bool>("--json") { Description = "Print the results as JSON." };
        command.Add(shard);
        command.Add(noMerge);
        command.Add(json);
        command.Handler = (parsed, context) =>
        {
            var part = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : null;
            var request = arguments.Request(parsed, context, part);
            using var archive = request.Archive;
            using var cubes = request.Cubes;
            var batch = new Batch(request, context.Cancellation);
            return Execute(batch, !parsed.GetValue(noMerge), parsed.GetValue(json), parsed.Tokens.Select(token => token.Value), context);
        };
        return command;
    }

    private static ExitStatus Execute(Batch batch, bool merge, bool json, IEnumerable<string> commandLine, CliContext context)
    {
        if (batch.Choice?.List?.Warning is { } doubt)
        {
            context.ReportWarning(doubt);
        }

        var folder = batch.Request.Folder;
        using var lease = new RunLease(folder, context.Clock);
        CubeForecast.Announce(batch, context);
        batch.ForgetCubeFailures();
        var plan = batch.Request.Shard is null ? batch.Plan(lease.Id) : null;
        plan?.Write(folder);
        var run = new BatchRun(batch, context.Clock, context.Cancellation);
        using var log = new RunLog(Path.Combine(folder.Logs, $"run-{lease.Id}.jsonl"));
        log.WriteStart(batch, commandLine);
        var progress = new RunMonitor(run, log, context).Watch();
        var outcomes = run.Outcomes;
        var complete = progress.Finished == progress.Total;
        if (complete && outcomes.TrueForAll(outcome => outcome.IsRecorded))
        {
            plan?.Close(folder);
        }

        if (complete && batch.References.IsNamed && progress.Failed < progress.Total && !outcomes.Exists(outcome => outcome.HasReference))
        {
            context.ReportWarning($"No light curve of --reference {batch.Request.Options.Reference} is of the star and sector of any target.");
        }

        if (complete && batch is { Choice: { } choice, Request.Shard: null })
        {
            AbsentStars.Report(choice, folder, outcomes, context);
        }

        var knownFailures = outcomes.Count(outcome => outcome.IsKnownFailure);
        ReportLeftOver(outcomes.Count(outcome => outcome.AwaitsArchive), knownFailures, folder, context);
        if (merge && outcomes.Exists(outcome => outcome is { Action: TargetAction.Processed, IsOverPageLimit: true }))
        {
            context.Error.WriteLine(PageLimit.Notice);
        }

        var merged = !merge || ErrorMessages.Guard(context, Merge) == ExitStatus.Done;
        if (merge && progress.Processed > 0 && File.Exists(folder.Joined))
        {
            context.Error.WriteLine(TerminalText.Escape($"note: the results of each star that has several are also joined; see {folder.Joined}"));
        }

        var results = new RunResults(folder, outcomes, progress);
        if (json)
        {
            results.WriteJson(context.Output, log.Path);
        }
        else
        {
            results.WriteText(context.Output);
        }

        return !complete ? ExitStatus.Interrupted : progress.Failed == knownFailures && merged ? ExitStatus.Done : ExitStatus.Failed;

        ExitStatus Merge()
        {
            batch.Merge(lease);
            return ExitStatus.Done;
        }
    }

    private static void ReportLeftOver(int awaiting, int knownFailures, OutputFolder folder, CliContext context)
    {
        if (awaiting > 0)
        {
            context.ReportWarning(
                $"The TIC's neighbours or the mission's light curve could not be downloaded for {StatusCounts.Targets(awaiting)}; summary.csv says why. Each run asks for them again.");
        }

        if (knownFailures > 0)
        {
            context.ReportNote($"{StatusCounts.Targets(knownFailures)} failed as before. See: jointphot status {Shell.Quote(folder.Root)}");
        }
    }
}
