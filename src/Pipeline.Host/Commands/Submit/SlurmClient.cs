using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Host.Cli;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Host.Commands.Submit;

/// <summary>Slurm's own commands, as found on PATH. No shell stands between.</summary>
internal sealed class SlurmClient(CliContext context)
{
    /// <summary>Slurm's own default for MaxArraySize.</summary>
    private const int UsualArrayLimit = 1001;

    /// <summary>The most tasks that an array may have, numbered from 0; 0 where arrays are turned off.</summary>
    public int ArrayLimit()
    {
        var config = TryRun("scontrol", ["show", "config"]) is (0, var text, _) ? text : "";
        return Math.Min(Setting(@"(?m)^MaxArraySize\s*=\s*(\d{1,9})") ?? UsualArrayLimit, Setting(@"\bmax_array_tasks=(\d{1,9})") ?? int.MaxValue);

        int? Setting(string pattern) => Regex.Match(config, pattern) is { Success: true } match ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) : null;
    }

    /// <summary>The ids of the jobs of this name that are queued or running.</summary>
    public List<string> Queued(string name) => TryRun("squeue", ["--noheader", $"--name={name}", "--format=%F"]) is (0, var ids, _)
        ? [.. ids.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Distinct()]
        : [];

    /// <summary>Returns the job's id.</summary>
    public string Submit(SlurmJob job, string? after)
    {
        var (status, output, error) = TryRun("sbatch", after is null ? job.Options : [.. job.Options, SlurmJob.Dependency + after], job.Script)
            ?? throw new UsageException("sbatch is not on PATH. Submit from a Slurm login node, or see the jobs with --dry-run.");

        // Sites wrap sbatch in scripts that print notices of their own. The answer is "id" or "id;cluster".
        return status == 0 && Regex.Match(output, @"(?m)^(?:Submitted batch job )?(\d+)(;.*)?\r?$", RegexOptions.RightToLeft) is { Success: true } answer
            ? answer.Groups[1].Value
            : throw new UsageException($"sbatch did not take the job: {Excerpt.Of(error + output, 400)}. Check --partition, --account, --time, --memory and --tasks.");
    }

    // Null if the program is not installed.
    private (int Status, string Output, string Error)? TryRun(string program, IEnumerable<string> arguments, string input = "")
    {
        var folders = (context.Variable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        if (folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists) is not { } path)
        {
            return null;
        }

        context.Cancellation.ThrowIfCancellationRequested();
        using var process = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It ended without reading its input; its status and its message say why.
        }

        process.WaitForExit();
        return (process.ExitCode, output.Result, error.Result);
    }
}
