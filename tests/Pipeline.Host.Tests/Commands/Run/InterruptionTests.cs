using System.Text.Json;
using Pipeline.Host.State;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tests.Commands.Run;

/// <summary>Real processes, held up at target b by its lock so that a signal finds them in mid-batch however busy the machine is.</summary>
public sealed class InterruptionTests : IDisposable
{
    private readonly Workspace work = new();

    public InterruptionTests()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 6);
        work.AddPixels("c_tp.fits", 7);
    }

    public void Dispose() => work.Dispose();

    [UnixFact]
    public void Sigterm_StopsCleanly_AndTheRerunDoesTheRest()
    {
        var result = StopWith("TERM").Expect(130);

        Assert.Contains("1 processed, 0 up to date, 0 failed, 2 left. Interrupted", result.Output, StringComparison.Ordinal);
        Assert.Equal(["ok", "pending", "pending"], work.Column("status"));
        Assert.Equal("interrupted", JsonElement.Parse(File.ReadLines(Directory.GetFiles(work.PathOf("out/logs")).Single()).Last()).GetProperty("Event").GetString());
        Assert.Empty(Directory.GetFiles(work.PathOf("out/.jointphot/runs")));
        Assert.Equal(["b", "c"], work.Redone());
    }

    [UnixFact]
    public void Kill_WhileReplacingResults_LeavesNoneOfTheOldOnesPassingForCurrent()
    {
        work.Run("--estimator", "swls").Expect(0);
        File.Delete(work.CurveOf("a"));

        StopWith("KILL").Expect(137);

        Assert.False(File.Exists(work.PathOf("out/summary.csv")));
        Assert.StartsWith("3 targets: 1 done, 0 failed, 2 pending\nThere is no summary.csv", CommandLine.Run("status", work.Out).Expect(1).Output, StringComparison.Ordinal);
        Assert.Equal(["b", "c"], work.Redone());
        Assert.Equal(3, Directory.GetFiles(work.PathOf("out/.jointphot"), "*", SearchOption.AllDirectories).Length);
    }

    private CliResult StopWith(string signal)
    {
        var folder = OutputFolder.At(work.Out);
        folder.Create();
        using var held = FileLock.Acquire(Path.Combine(folder.Locks, $"{new TargetName("b").Key}.lock"), CancellationToken.None);
        using var process = new CliProcess(work.Root, ["run", "in", .. work.Places, "--offline", "--no-report", "--jobs", "1"]);
        while (!process.HasExited && !(File.Exists(work.CurveOf("a")) && !File.Exists(Path.Combine(folder.Locks, $"{new TargetName("a").Key}.lock"))))
        {
            Thread.Sleep(10);
        }

        Assert.Contains("Running now: ", CommandLine.Run("status", work.Out).Output, StringComparison.Ordinal);
        process.Signal(signal);
        return process.Finish();
    }
}
