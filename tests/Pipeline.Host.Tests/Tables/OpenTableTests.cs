using System.Diagnostics;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Tables;

/// <summary>An immutable file on Linux refuses a rename and a deletion with the exception that a file open in Excel gives on Windows.</summary>
public sealed class OpenTableTests : IDisposable
{
    private readonly Workspace work = new();

    private string Summary => Path.Combine(work.Out, "summary.csv");

    public void Dispose()
    {
        SetImmutable(Summary, false);
        work.Dispose();
    }

    [ImmutableFilesFact]
    public void Run_WhileSummaryIsOpenElsewhere_DoesAllTheRest_AndSaysToCloseItIfItIsOutOfDate()
    {
        string[] run = ["run", work.In, .. work.Places];
        work.AddPixels("a_tp.fits", 1);
        CommandLine.Run(run).Expect(0);
        SetImmutable(Summary, true);

        CommandLine.Run(run).Expect(0);

        work.AddPixels("a_tp.fits", 2);
        work.AddPixels("b_tp.fits", 3);
        var held = CommandLine.Run(run).Expect(1);
        Assert.Contains("2 processed, 0 up to date, 0 failed", held.Output, StringComparison.Ordinal);
        Assert.Matches("summary.csv is out of date.*Close it", held.Error);
        Assert.Equal(["a", "b"], work.Table("scatter.csv").Select(row => row["target"]).Distinct());
        Assert.True(File.Exists(Path.Combine(work.Out, "index.html")));

        SetImmutable(Summary, false);
        Assert.Contains("2 up to date", CommandLine.Run(run).Expect(0).Output, StringComparison.Ordinal);
        Assert.Equal(["2", "3"], work.Column("tic"));
    }

    private static bool SetImmutable(string path, bool immutable)
    {
        if (!File.Exists("/usr/bin/chattr"))
        {
            return false;
        }

        using var chattr = Process.Start(new ProcessStartInfo("/usr/bin/chattr", [immutable ? "+i" : "-i", path]) { RedirectStandardError = true })!;
        chattr.WaitForExit();
        return chattr.ExitCode == 0;
    }

    private sealed class ImmutableFilesFactAttribute : FactAttribute
    {
        public ImmutableFilesFactAttribute()
        {
            using var folder = new ScratchFolder();
            var probe = folder.PathOf("probe");
            File.WriteAllText(probe, "");
            Skip = SetImmutable(probe, true) && SetImmutable(probe, false) ? null : "Needs chattr, root and a file system that has immutable files.";
        }
    }
}
