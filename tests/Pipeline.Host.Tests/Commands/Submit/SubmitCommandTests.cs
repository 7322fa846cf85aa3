using System.Diagnostics;
using System.Runtime.Versioning;
using CsCheck;
using Pipeline.Host.Cli;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Commands.Submit;

/// <summary>Against stand-ins for Slurm's commands, which keep what they are given. A real cluster is in .ci/checks/slurm.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class SubmitCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public SubmitCommandTests()
    {
        for (var i = 1; i <= 8; i++)
        {
            work.AddPixels($"star{i}_tp.fits", i);
        }
    }

    private string Bin => work.PathOf("bin");

    public void Dispose() => work.Dispose();

    [UnixFact]
    public void Submit_SendsAnArrayWithinTheLimit_ThenADependentMerge()
    {
        Cluster("MaxArraySize = 1001\nSchedulerParameters = bf_continue,max_array_tasks=3");

        var json = Submit("--partition", "short", "--time", "1:00:00", "--memory", "2G", "--max-running", "2", "--jobs", "4", "--json").Expect(0).Json;

        Assert.Equal(("41", "42"), (json.GetProperty("array_job").GetString(), json.GetProperty("merge_job").GetString()));
        Assert.Superset(new HashSet<string> { "--array=0-2%2", "--cpus-per-task=4", "--partition=short", "--time=1:00:00", "--mem=2G" }, Options(41));
        Assert.Superset(new HashSet<string> { "--dependency=afterany:41", "--partition=short" }, Options(42));
        Assert.Equal(Enumerable.Repeat("pending", 8), work.Column("status"));
    }

    [UnixFact]
    public void Submit_Again_SendsOnlyWhatIsLeft()
    {
        Cluster("MaxArraySize = 1001");
        work.Redone();
        Assert.StartsWith("Nothing to submit", Submit().Expect(0).Output, StringComparison.Ordinal);
        Assert.False(File.Exists(work.PathOf("bin/41.options")));

        File.Delete(work.CurveOf("star3"));
        Assert.StartsWith("1 of 8 targets to do, in 1 task. Submitted job 41", Submit().Expect(0).Output, StringComparison.Ordinal);
    }

    [UnixFact]
    public void Submit_WhereArraysAreOff_SendsOnePlainJob()
    {
        Cluster("MaxArraySize = 0");

        Submit().Expect(0);

        Assert.DoesNotContain(Options(41), option => option.StartsWith("--array", StringComparison.Ordinal));
        Assert.Contains(" run --shard 1/1 ", File.ReadAllText(work.PathOf("bin/41.script")), StringComparison.Ordinal);
    }

    [UnixFact]
    public void DryRun_WritesNothing_AndPrintsAScriptThatDoesTheBatch_WhateverThePaths()
    {
        Cluster("MaxArraySize = 2");
        const string Awkward = "a 'b' \"c\" $(touch hit) `touch hit`;\nEND\n*";
        Directory.Move(work.In, work.PathOf(Awkward));
        using var process = new CliProcess(
            work.Root, ["submit", Awkward, "--prf", Workspace.SamplePrf, "--out", "out", "--offline", "--no-report", "--model", "isolated", "--dry-run"], ("PATH", Bin));

        var script = process.Finish().Expect(0).Output;
        Assert.False(Directory.Exists(work.Out) || File.Exists(work.PathOf("bin/41.script")));

        Bash($"cd {Shell.Quote(Bin)}; PATH=$PWD:$PATH\n{script}\nfor i in 0 1; do SLURM_ARRAY_TASK_ID=$i bash 41.script; done; bash 42.script");
        Assert.Equal(Enumerable.Repeat("isolated", 8), work.Column("model"));
        Assert.Contains("--dependency=afterany:41", Options(42));
        Assert.Empty(Directory.GetFiles(work.Root, "hit", SearchOption.AllDirectories));
    }

    [UnixFact]
    public void Submit_RefusedOrWithoutSlurm_SaysWhy()
    {
        Assert.Contains("sbatch is not on PATH", Submit().Expect(2).Error, StringComparison.Ordinal);

        Install("sbatch", "echo 'sbatch: error: invalid partition specified: x' >&2; exit 1");
        Assert.Contains("invalid partition specified", Submit("--partition", "x").Expect(2).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--time", "an hour")]
    [InlineData("--memory", "1.5G")]
    [InlineData("--partition", "a\n#SBATCH --exclusive")]
    [InlineData("--tasks", "0")]
    public void Submit_UnusableResource_IsBadUsage(string option, string value) =>
        Assert.StartsWith($"error: {option} cannot be", Submit(option, value).Expect(2).Error, StringComparison.Ordinal);

    [UnixFact]
    public void Quote_AnyWord_ComesBackFromBashUnchanged()
    {
        var words = new List<string>();
        Gen.Char[" '\"\\$`!*?[]{}()<>|&;#~=%-\n\r\t\u001b\u0085aé"].Array[0, 8].Check(letters => words.Add(new string(letters)));

        Assert.Equal(words, Bash($"printf '%s\\0' {Shell.Join(words)}").Split('\0')[..^1]);
    }

    private static string Bash(string script)
    {
        using var bash = Process.Start(new ProcessStartInfo("bash", ["-c", script]) { RedirectStandardOutput = true })!;
        var output = bash.StandardOutput.ReadToEnd();
        bash.WaitForExit();
        Assert.Equal(0, bash.ExitCode);
        return output;
    }

    private CliResult Submit(params string[] options) => CommandLine.Run(
        context => context with { Variable = name => name == "PATH" ? Bin : null }, ["submit", work.In, .. work.Places, "--offline", "--no-report", .. options]);

    private HashSet<string> Options(int job) => [.. File.ReadLines(Path.Combine(Bin, $"{job}.options"))];

    private void Cluster(string config)
    {
        Install("scontrol", $"echo '{config}'");
        Install("sbatch", """cd "${0%/*}"; id=41; [ -e 41.script ] && id=42; printf '%s\n' "$@" > $id.options; cat > $id.script; echo "$id;test" """);
    }

    // Written by a child process: a file that this one had open for writing could be inherited by another test's child, and be "busy".
    private void Install(string name, string script) =>
        Bash($"mkdir -p {Shell.Quote(Bin)}; cd {Shell.Quote(Bin)}; printf '#!/bin/sh\\n%s\\n' {Shell.Quote(script)} > {name}; chmod +x {name}");
}
