using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;

namespace Pipeline.Host.Commands.Submit;

/// <summary>The two jobs that do what is left of a batch: an array of shards, then a merge.</summary>
internal sealed record Submission
{
    public required BatchRequest Request { get; init; }

    /// <summary>The words that start jointphot.</summary>
    public required IReadOnlyList<string> Program { get; init; }

    /// <summary>The words that describe the batch to <c>run</c>, without --jobs.</summary>
    public required IReadOnlyList<string> RunArguments { get; init; }

    public required string WorkingFolder { get; init; }

    /// <summary>The options of sbatch that both jobs get: partition, time and so on.</summary>
    public required IReadOnlyList<string> Resources { get; init; }

    /// <summary>The inputs that are not done.</summary>
    public required IReadOnlyList<string> Left { get; init; }

    /// <summary>The number of shards; 0 for one job that is not an array.</summary>
    public required int Shards { get; init; }

    /// <summary>The most tasks to run at once, if limited.</summary>
    public int? MostRunning { get; init; }

    /// <summary>The same for every submission to one folder.</summary>
    public string Name => $"jointphot-{Digest.Of(Request.Folder.Root)[..8]}";

    /// <summary>The array's indices: one less than the number of each shard that has work.</summary>
    public List<int> Tasks => [.. Left.Select(source => Shard.Of(source, Math.Max(Shards, 1)).Number - 1).Distinct().Order()];

    public SlurmJob Array()
    {
        // Left to its default, --jobs would take every processor of a node that does not confine its tasks.
        var cpus = Math.Max(Request.Options.Jobs, 1);
        string[] array = Shards == 0 ? [] : [$"--array={Ranges(Tasks)}{(MostRunning is { } most ? $"%{most}" : "")}"];
        var shard = Shards == 0 ? "1/1" : $"\"$((SLURM_ARRAY_TASK_ID + 1))/{Shards}\"";

        return Job(Name, Shards == 0 ? "%j" : "%A_%a", [.. array, $"--cpus-per-task={cpus}"], $"run --shard {shard} --no-merge --jobs {cpus} {Shell.Join(RunArguments)}");
    }

    public SlurmJob Merge() => Job($"{Name}-merge", "%j-merge", ["--cpus-per-task=1"], $"merge{(Request.Options.Report ? "" : " --no-report")} {Shell.Quote(Request.Folder.Root)}");

    /// <summary>A bash script that submits both jobs.</summary>
    public string AsScript()
    {
        var array = Array();
        var merge = Merge();
        return $$"""
            #!/bin/bash
            set -e
            mkdir -p {{Shell.Quote(Request.Folder.Logs)}}
            submit_array() {
            sbatch {{Shell.Join(array.Options)}} <<'END'
            {{array.Script}}END
            }
            array=$(submit_array)
            sbatch {{Shell.Join(merge.Options)}} {{SlurmJob.Dependency}}"${array%%;*}" <<'END'
            {{merge.Script}}END

            """;
    }

    private static string Ranges(List<int> sorted) => string.Join(',', sorted
        .Select((index, position) => (Index: index, Run: index - position))
        .GroupBy(task => task.Run, task => task.Index)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));

    // exec lets the SIGTERM of a cancellation or a time limit reach jointphot itself.
    private SlurmJob Job(string name, string logSuffix, string[] options, string command) => new(
        ["--parsable", $"--job-name={name}", "--ntasks=1", .. options, .. Resources, $"--output={LogPath(logSuffix)}", "--open-mode=append"],
        $"#!/bin/bash\ncd {Shell.Quote(WorkingFolder)} || exit 2\nexec {Shell.Join(Program)} {command}\n");

    // Slurm fills in the % codes of a log's path, unless it holds a backslash; then all the jobs have to share one log.
    private string LogPath(string suffix) => Request.Folder.Logs is var logs && logs.Contains('\\', StringComparison.Ordinal)
        ? $"{logs.Replace(@"\", @"\\", StringComparison.Ordinal)}/slurm.out"
        : $"{logs.Replace("%", "%%", StringComparison.Ordinal)}/slurm-{suffix}.out";
}
