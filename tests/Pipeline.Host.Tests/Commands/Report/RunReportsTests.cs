using System.Globalization;
using Pipeline.Host.Batches;

namespace Pipeline.Host.Tests.Commands.Report;

public sealed class RunReportsTests : IDisposable
{
    private readonly Workspace work = new();

    public RunReportsTests()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 6);
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void Run_WritesPages_AndAnIndexWithItsFailures()
    {
        work.AddBytes("c_tp.fits", [1, 2, 3]);
        work.RunWithPages().Expect(1);

        Assert.Equal(["a ok reports/a.html", "b ok reports/b.html", "c failed -"], work.Listed());
        var (row, summary) = (ReportedWorkspace.DataOf(work.Index()).GetProperty("targets")[0], work.Table()[0]);
        var floor = 1e6 * double.Parse(summary["noise_bound"], CultureInfo.InvariantCulture) / double.Parse(summary["flux"], CultureInfo.InvariantCulture);
        Assert.Equal(floor / Math.Sqrt(30), row.GetProperty("hourFloor").GetDouble(), 0.01);
        Assert.Equal(20.44 - (2.5 * Math.Log10(5000)), row.GetProperty("magnitude").GetDouble(), 0.01);
    }

    [Fact]
    public void NoReport_WritesNothingOfThem()
    {
        work.Run().Expect(0);

        Assert.False(File.Exists(work.Index()) || Directory.Exists(Path.Combine(work.Out, "reports")));
    }

    [Fact]
    public void Rerun_WithNothingToDo_LeavesTheIndexAlone_ButRestoresWhatIsMissing()
    {
        work.RunWithPages().Expect(0);
        var (before, longAgo) = (work.Results(), new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        File.SetLastWriteTimeUtc(work.Index(), longAgo);
        File.WriteAllText(Directory.GetFiles(Path.Combine(work.Out, "reports"), "*.js").Single(), "cut short");

        work.RunWithPages().Expect(0);
        work.RunWithPages("--no-report").Expect(0);

        Assert.Equal(longAgo, File.GetLastWriteTimeUtc(work.Index()));
        Assert.Equal(before, work.Results());
    }

    [Fact]
    public void NoReport_AfterAChange_LeavesNoStalePageOrIndex()
    {
        work.RunWithPages().Expect(0);
        work.AddPixels("c_tp.fits", 7);
        work.RunWithPages("--no-report").Expect(0);
        Assert.False(File.Exists(work.Index()));

        work.Report().Expect(0);
        work.AddPixels("b_tp.fits", 9);
        work.RunWithPages("--no-report").Expect(0);

        Assert.False(File.Exists(work.Index()));
        Assert.Equal(["a", "c"], work.Pages());
    }

    [Fact]
    public void LargeBatch_GetsTheIndexAlone_UntilPagesAreAskedFor()
    {
        for (var i = 2; i <= PageLimit.Targets; i++)
        {
            work.AddBytes($"x{i:D3}_tp.fits", []);
        }

        work.RunWithPages("--shard", "1/2");
        work.RunWithPages("--shard", "2/2");
        Assert.Empty(work.Pages());
        Assert.Contains("--target NAME", work.RunWithPages("--force").Expect(1).Error, StringComparison.Ordinal);
        Assert.Contains("--all", work.Report().Expect(0).Error, StringComparison.Ordinal);
        Assert.Equal(["a ok -", "b ok -"], work.Listed()[..2]);

        work.Report("--target", "TIC 6").Expect(0);
        work.RunWithPages().Expect(1);
        Assert.Equal(["a ok -", "b ok reports/b.html"], work.Listed()[..2]);

        work.Report("--all").Expect(0);
        Assert.Equal(["a", "b"], work.Pages());
    }
}
