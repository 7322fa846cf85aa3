using Pipeline.Host.State;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output;

namespace Pipeline.Host.Tests.State;

/// <summary>Many inputs, runs and shards in one output folder.</summary>
public sealed class SharedFolderTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Theory]
    [InlineData("one/star_tp.fits", "two/star_tp.fits")]
    [InlineData("star_tp.fits", "star.fits")]
    [InlineData("one/star.fits", "two/STAR.fits")]
    public void SameName_InOneRun_GivesTwoCurves(string first, string second)
    {
        work.AddPixels(first, 5);
        work.AddPixels(second, 6);

        Assert.Equal(2, work.Redone().Length);
        AssertEachRowHasItsOwnCurve(5, 6);
        Assert.Empty(work.Redone());
        Assert.Contains("1 up to date", work.RunOn([Path.Combine(work.In, second)]).Expect(0).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SameName_InALaterRun_LeavesTheEarlierCurve(bool earlierInputIsDeleted)
    {
        var monday = work.AddPixels("monday/star_tp.fits", 5);
        work.Redone();
        if (earlierInputIsDeleted)
        {
            File.Delete(monday);
        }

        work.RunOn([work.AddPixels("tuesday/star_tp.fits", 6)]).Expect(0);

        AssertEachRowHasItsOwnCurve(5, 6);
        Assert.Equal(5, LightCurveFile.Read(work.CurveOf("star")).Identity.Tic?.Value);
        Assert.Empty(work.Redone());
    }

    [Fact]
    public void Inputs_Moved_AreKnownAgain()
    {
        work.AddPixels("old/star_tp.fits", 5);
        work.Redone();
        Directory.Move(work.PathOf("in/old"), work.PathOf("in/new"));

        Assert.Empty(work.Redone());
        Assert.EndsWith(Path.Combine("new", "star_tp.fits"), Assert.Single(work.Column("input")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Shards_CountedFromEither0Or1_DoEachTargetOnce_AndEqualTheWholeRun(int firstShard)
    {
        var expected = WholeRun();

        var done = Enumerable.Range(firstShard, 3).Select(i => work.Redone("--shard", $"{i}/3", "--no-merge", "--force")).ToList();

        Assert.False(File.Exists(work.PathOf("out/summary.csv")));
        Assert.All(done, shard => Assert.InRange(shard.Length, 1, 7));
        Assert.Equal("9 targets: 9 done, 0 failed\n", CommandLine.Run("merge", work.Out, "--no-report").Expect(0).Output);
        Assert.Equal(9, done.Sum(shard => shard.Length));
        Assert.Equal(expected, work.Results());
    }

    [Fact]
    public void Shard_WithNoTargets_Succeeds()
    {
        work.AddPixels("a_tp.fits", 5);

        Assert.Single(work.Redone("--shard", "1/2").Concat(work.Redone("--shard", "2/2")));
        Assert.Equal(["ok"], work.Column("status"));
    }

    [Fact]
    public async Task Runs_AtOnce_ShareTheWork_AndEqualOneRun()
    {
        var expected = WholeRun();

        var done = await Task.WhenAll(Enumerable.Range(0, 3).Select(_ => InBackground(() => work.Redone())));

        Assert.Equal(9, done.Sum(run => run.Length));
        Assert.Equal(expected, work.Results());
    }

    [Fact]
    public async Task Runs_AtOnceWithOtherSettings_LeaveEachRowTrueToItsCurve()
    {
        WholeRun();

        await Task.WhenAll(InBackground(() => work.Redone("--model", "isolated")), InBackground(() => work.Redone("--estimator", "swls")));

        Assert.Equal(9, work.Table().Count);
        Assert.All(work.Table(), row => Assert.Equal(row["flux"], $"{LightCurveFile.Read(Path.Combine(work.Out, row["light_curve"])).Figures.Flux}"));
    }

    [Fact]
    public void Leftovers_AreCleared_ButNotWhileAnotherRunMayOwnThem()
    {
        work.AddPixels("a_tp.fits", 5);
        var partial = work.AddBytes($"../out/lightcurves/.{Guid.NewGuid():N}.partial", [1]);
        var notOurs = work.AddBytes("../out/lightcurves/notes.partial", [1]);
        using (new RunLease(OutputFolder.At(work.Out), TimeProvider.System))
        {
            work.Redone();
            Assert.True(File.Exists(partial));
        }

        work.Redone();
        Assert.Equal((false, true), (File.Exists(partial), File.Exists(notOurs)));
    }

    [Fact]
    public void Record_OfTheFirstFormat_IsStillRead()
    {
        var folder = OutputFolder.At(work.Out);
        work.AddBytes("../out/.jointphot/targets/star.cf0ec9b45838117a.json", """
            {"format":1,"stem":"Star","tag":null,"source":"archive:/Star_tp.fits","recipe":"r","templates":[{"name":"t","hash":"h"}],
             "outputs":[{"name":"f","length":1,"modified":2,"hash":"h"}],"summary":{"flux":1.5,"blended":true},"scatter":[{"curve":"joint"}]}
            """u8.ToArray());

        var record = Assert.Single(new RecordStore(folder).ReadAll())!;

        Assert.Equal((1.5, "joint", new FileStamp("f", 1, 2, "h")), (record.Summary.Number("flux"), record.Scatter[0].Text("curve"), record.Outputs[0]));
    }

    private static Task<string[]> InBackground(Func<string[]> run) =>
        Task.Factory.StartNew(run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private SortedDictionary<string, byte[]> WholeRun()
    {
        for (var i = 1; i <= 8; i++)
        {
            work.AddPixels($"star{i}_tp.fits", i);
        }

        work.AddPixels("again/star1_tp.fits", 9);
        work.Redone();
        var results = work.Results();
        Directory.Delete(work.Out, recursive: true);
        return results;
    }

    private void AssertEachRowHasItsOwnCurve(params long[] tics)
    {
        Assert.Equal(tics.Select(tic => $"{tic}"), work.Column("tic").Order());
        Assert.All(work.Table(), row => Assert.Equal(row["tic"], $"{LightCurveFile.Read(Path.Combine(work.Out, row["light_curve"])).Identity.Tic}"));
    }
}
