using System.Xml.Linq;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Commands.Report;

public sealed class ReportCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public ReportCommandTests()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddReference("a_lc.fits", 5);
        work.AddPixels("b_tp.fits", 6);
        work.AddBytes("c_tp.fits", [1, 2, 3]);
        work.RunWithPages("--no-report").Expect(1);
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void WithoutThePixels_MakesThePagesThatARunWould()
    {
        work.RunWithPages("--force").Expect(1);
        var (pages, rows) = (new[] { work.PageOf("a"), work.PageOf("b") }, work.Listed());
        var before = Array.ConvertAll(pages, File.ReadAllText);
        Array.ForEach([work.In, Path.Combine(work.Out, "reports")], path => Directory.Delete(path, recursive: true));

        var json = work.Report("--json").Expect(0).Json;

        Assert.Equal(pages, json.GetProperty("files").EnumerateArray().Select(path => path.GetString()));
        Assert.Equal(before, Array.ConvertAll(pages, File.ReadAllText));
        Assert.Equal(rows, work.Listed());
    }

    [Fact]
    public void Fold_IsKeptByARerun_AndGoesWithTheLightCurve()
    {
        work.Report("--target", "a", "--fold", "0.05,2458654.5,0.01").Expect(0);
        work.RunWithPages().Expect(1);
        Assert.Equal(1654.5, ReportedWorkspace.DataOf(work.PageOf("a")).GetProperty("ephemerides")[0].GetProperty("epoch").GetDouble());

        work.RunWithPages("--no-report", "--estimator", "swls").Expect(1);
        Assert.Empty(work.Pages());
    }

    [Fact]
    public void LightCurvesAlone_AreEnough_AndTheirPagesFollowThem()
    {
        Directory.Delete(Path.Combine(work.Out, ".jointphot"), recursive: true);
        File.Move(work.CurveOf("b"), Path.Combine(work.Out, "b_jointphot_lc.fits"));
        work.Report().Expect(0);
        Assert.Equal(["b ok reports/b.html", "a ok reports/a.html"], work.Listed());
        Assert.Contains("href=\"../b_jointphot_lc.fits\"", File.ReadAllText(work.PageOf("b")), StringComparison.Ordinal);

        File.Copy(Path.Combine(work.Out, "b_jointphot_lc.fits"), work.CurveOf("a"), overwrite: true);
        work.Report("--target", "b").Expect(0);

        Assert.Contains("<h1>TIC 6,", File.ReadAllText(work.PageOf("a")), StringComparison.Ordinal);
        Assert.False(Directory.Exists(Path.Combine(work.Out, ".jointphot")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void DamagedLightCurve_LosesItsPage_AndStopsNoOther(bool withRecords)
    {
        work.Report().Expect(0);
        File.WriteAllBytes(work.CurveOf("a"), File.ReadAllBytes(work.CurveOf("a"))[..9000]);
        if (!withRecords)
        {
            Directory.Delete(Path.Combine(work.Out, ".jointphot"), recursive: true);
        }

        Assert.StartsWith("error: a: ", work.Report().Expect(1).Error, StringComparison.Ordinal);
        Assert.Equal(["b"], work.Pages());
        Assert.Equal(["a damaged -", "b ok reports/b.html"], work.Listed()[..2]);
    }

    [Fact]
    public void SvgAndHtml_AreSavedWhereAsked_AndLeaveTheFolderAlone()
    {
        var before = work.Results();
        work.Report("--target", "5", "--svg", work.PathOf("paper/a.svg"), "--range", "1654:1654.05", "--html", work.PathOf("a.html")).Expect(0);

        Assert.Contains(XDocument.Load(work.PathOf("paper/a.svg")).Descendants(), element => element.Value == "TIC 5, sector 13");
        Assert.DoesNotMatch("<script[^>]* src=|rel=\"stylesheet\"", File.ReadAllText(work.PathOf("a.html")));
        Assert.Equal(before, work.Results());
    }

    [Theory]
    [InlineData("--target z", "has no target")]
    [InlineData("--target c", "c has no light curve")]
    [InlineData("--target a --all", "not both")]
    [InlineData("--fold 3,1", "PERIOD,EPOCH,DURATION")]
    [InlineData("--range 1:2", "Add --svg")]
    [InlineData("--svg x.svg", "there are 2")]
    [InlineData("--svg x.svg --fold 3,1,0.1", "--fold is for pages")]
    [InlineData("--target a --svg x.png", "ends in .svg")]
    [InlineData("--target a --svg x.svg --range 1:2", "runs from 1654.00")]
    [InlineData("--target a --svg x.svg --range 1:2,3:4", "one START:END")]
    public void WrongOptions_AreExplained(string options, string words) =>
        Assert.Contains(words, work.Report(options.Split(' ')).Expect(2).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("in")]
    [InlineData("missing")]
    public void FolderWithoutResults_IsRefused(string name) =>
        Assert.Contains("holds no results", CommandLine.Run("report", work.PathOf(name)).Expect(2).Error, StringComparison.Ordinal);
}
