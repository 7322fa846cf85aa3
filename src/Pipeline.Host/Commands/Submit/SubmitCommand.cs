using System.CommandLine;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Commands.Run;
using Pipeline.Host.Cubes;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Fetch;

namespace Pipeline.Host.Commands.Submit;

/// <summary><c>jointphot submit</c>: sends what is left of a batch to Slurm.</summary>
internal static class SubmitCommand
{
    public static CliCommand Create()
    {
        var command = new CliCommand(
            "submit",
            "Run a batch on a Slurm cluster. It takes the options of run; submitting again does only what is left.",
            "jointphot submit sector8 --prf prf --out out/s8 --partition short --time 1:00:00 --memory 2G");
        var arguments = new BatchArguments(command);
        var cluster = new ClusterOptions(command);
        var dryRun = new Option<bool>("--dry-run") { Description = "Print the jobs as a script; submit and write nothing." };
        var json = new Option<bool>("--json") { Description = "Print the jobs' ids and the counts as JSON." };
        command.Add(dryRun);
        command.Add(json);
        command.Handler = (parsed, context) =>
        {
            var resources = cluster.Resources(parsed);
            var tasks = cluster.Tasks(parsed);
            var mostRunning = cluster.MostRunning(parsed);
            var request = arguments.Request(parsed, context, forShards: !parsed.GetValue(dryRun));
            using var archive = request.Archive;
            using var cubes = request.Cubes;
            var batch = new Batch(request, context.Cancellation);
            CubeForecast.Announce(batch, context);
            var left = Left(batch, context.Cancellation);
            var slurm = new SlurmClient(context);
            var submission = new Submission
            {
                Request = request,
                Program = ThisProgram(),
                RunArguments = arguments.Repeat(parsed),
                WorkingFolder = Environment.CurrentDirectory,
                Resources = resources,
                Left = left,
                Shards = left.Count == 0 ? 0 : Math.Min(Math.Min(tasks, left.Count), slurm.ArrayLimit()),
                MostRunning = mostRunning,
            };
            submission = batch.Items.Exists(item => item.Remote is not null) ? WithinArchiveLimits(submission, context) : submission;
            var ids = parsed.GetValue(dryRun) ? null : Send(batch, submission, slurm, context);
            Print(batch, submission, ids, parsed.GetValue(json), context);
            return ExitStatus.Done;
        };
        return command;
    }

    // The tasks share a few connections to each service, so any more of them would hold their processors only to wait.
    private static Submission WithinArchiveLimits(Submission submission, CliContext context)
    {
        if (submission is not { MostRunning: null, Request.Options.Archive.Offline: false } || submission.Tasks.Count <= RequestLimits.MostInFlight)
        {
            return submission;
        }

        context.ReportNote($"The tasks download from MAST, so {RequestLimits.MostInFlight} run at once. To run all at once, first 'jointphot fetch', then add --offline.");
        return submission with { MostRunning = RequestLimits.MostInFlight };
    }

    private static List<string> Left(Batch batch, CancellationToken cancellation)
    {
        var done = new bool[batch.Items.Count];
        WorkerPool.Run(Math.Min(Environment.ProcessorCount, 8), done.Length, i => done[i] = UpToDateCheck.IsDone(batch, batch.Items[i]), cancellation);
        return [.. batch.Items.Where((_, i) => !done[i]).Select(item => item.Source)];
    }

    // The nodes are taken to see this same installation, as they must see the inputs and the output folder.
    private static string[] ThisProgram()
    {
        var host = Environment.ProcessPath ?? "jointphot";
        return Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, Path.Combine(AppContext.BaseDirectory, "jointphot.dll")] : [host];
    }

    private static JobIds? Send(Batch batch, Submission submission, SlurmClient slurm, CliContext context)
    {
        using var lease = new RunLease(batch.Request.Folder, context.Clock);
        batch.ForgetCubeFailures();
        if (submission.Left.Count == 0)
        {
            batch.Merge(lease);
            return null;
        }

        if (slurm.Queued(submission.Name) is [_, ..] earlier)
        {
            context.ReportWarning($"Job {string.Join(", ", earlier)} has not yet ended in this folder. Both can run, but one would do.");
        }

        var array = slurm.Submit(submission.Array(), null);
        try
        {
            batch.Plan(lease.Id).Write(batch.Request.Folder);
            batch.Merge(lease);
            return new(array, slurm.Submit(submission.Merge(), array));
        }
        catch
        {
            context.ReportWarning($"Job {array} is submitted, but no job will merge its tables. Run 'jointphot merge' when it has ended.");
            throw;
        }
    }

    private static void Print(Batch batch, Submission submission, JobIds? ids, bool asJson, CliContext context)
    {
        var total = batch.Items.Count;
        var left = submission.Left.Count;
        var tasks = submission.Tasks.Count;
        var all = batch.Items.Exists(item => item.IsTile) ? $"{total} {(total == 1 ? "tile" : "tiles")}" : StatusCounts.Targets(total);
        var counts = $"{left} of {all} to do, in {tasks} {(tasks == 1 ? "task" : "tasks")}.";
        if (asJson)
        {
            JsonOutput.Write(context.Output, json =>
            {
                json.WriteNumber("total", total);
                json.WriteNumber("left", left);
                json.WriteNumber("tasks", tasks);
                json.WriteString("array_job", ids?.Array);
                json.WriteString("merge_job", ids?.Merge);
                json.WriteString("script", left > 0 ? submission.AsScript() : null);
            });
        }
        else if (left == 0)
        {
            context.Output.WriteLine($"Nothing to submit: {all} up to date.");
        }
        else if (ids is null)
        {
            context.Error.WriteLine(counts);
            context.Output.Write(submission.AsScript());
        }
        else
        {
            context.Output.WriteLine($"{counts} Submitted job {ids.Array}, and job {ids.Merge} to merge the tables after it.");
            context.Output.WriteLine($"Follow it with: jointphot status {Shell.Quote(batch.Request.Folder.Root)}");
        }
    }

    private sealed record JobIds(string Array, string Merge);
}
