using Pipeline.Host.Batches;
using Pipeline.Host.Configuration;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Tests.Batches;

public sealed class RerunTests : IDisposable
{
    private readonly Workspace work = new();

    public RerunTests()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 6);
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void NothingChanged_NothingIsRedone_UnlessForced()
    {
        work.AddReference("a_lc.fits", 5);
        Assert.Equal(["a", "b"], work.Redone());
        var (first, written) = (work.Results(), File.GetLastWriteTimeUtc(work.CurveOf("a")));

        Assert.Empty(work.Redone("--jobs", "1", "--quality", "17087", "--config", Repository.PathOf("config/jointphot.toml")));
        Assert.Equal(written, File.GetLastWriteTimeUtc(work.CurveOf("a")));
        Assert.Equal(first, work.Results());
        Assert.Equal(["a", "b"], work.Redone("--force"));
        Assert.Equal(first, work.Results());
    }

    [Fact]
    public void Input_ReplacedWithTheSameSizeAndTime_IsRedone()
    {
        work.Redone();
        var time = File.GetLastWriteTimeUtc(work.PathOf("in/b_tp.fits"));
        File.SetLastWriteTimeUtc(work.AddPixels("b_tp.fits", 9), time);

        Assert.Equal(["b"], work.Redone());
        Assert.Equal(["5", "9"], work.Column("tic"));
    }

    [UnixFact]
    public void Input_BehindALink_IsRedoneWhenTheFileChanges()
    {
        var real = work.AddPixels("../store/c.fits", 7);
        File.CreateSymbolicLink(work.PathOf("in/c_tp.fits"), real);
        work.Redone();
        File.SetLastWriteTimeUtc(real, new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));

        Assert.Equal(["c"], work.Redone());
    }

    [Fact]
    public void Reference_AddedChangedOrRemoved_RedoesItsTargetAlone()
    {
        work.Redone();
        var reference = work.AddReference("spoc.fits", 6);
        Assert.Equal(["b"], work.Redone());
        File.SetLastWriteTimeUtc(reference, new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        Assert.Equal(["b"], work.Redone());
        Assert.Equal(["b"], work.Redone("--reference", "none"));
        File.Delete(reference);
        Assert.Empty(work.Redone());
    }

    [Fact]
    public void Templates_AreJudgedByTheirContent_WhereverTheyAre()
    {
        work.Redone();
        var copies = Directory.GetFiles(Workspace.SamplePrf, "*.fits", SearchOption.AllDirectories)
            .Select(path => work.AddBytes($"../prf/{Path.GetFileName(path)}", File.ReadAllBytes(path))).ToList();
        Assert.Empty(work.Redone("--prf", work.PathOf("prf")));

        File.AppendAllBytes(copies[0], new byte[2880]);
        Assert.Equal(["a", "b"], work.Redone("--prf", work.PathOf("prf")));

        File.Delete(copies[0]);
        work.Run("--prf", work.PathOf("prf")).Expect(1);
        Assert.Equal(["missing_prf", "missing_prf"], work.Column("failure_kind"));
    }

    [Fact]
    public void Catalog_IsJudgedByItsContent()
    {
        var catalog = work.PathOf("stars.csv");
        File.WriteAllText(catalog, "ID,ra,dec,Tmag\n1,290,-62,11\n");
        work.Redone("--catalog", catalog);
        File.WriteAllText(catalog, "ID,ra,dec,Tmag\n1,290,-62,11\n");
        Assert.Empty(work.Redone("--catalog", catalog));

        File.WriteAllText(catalog, "ID,ra,dec,Tmag\n1,290,-62,12\n");
        Assert.Equal(["a", "b"], work.Redone("--catalog", catalog));
    }

    [Fact]
    public void Recipe_DiffersForEverySettingOfThePipeline_AndForTheVersion()
    {
        string[] values = ["gaussian", "isolated", "swls", "header", "savgol", "true", "1", "3", "1:2", "1:3", "1,2", "1,3", "3,1,1", "3,2,1"];
        var defaults = new RunOptions();
        var changed = KnownSettings.All.Where(setting => setting.Key.Split('.')[0] is "fit" or "baseline" or "detrend" or "compare" or "facts")
            .SelectMany(setting => values.Where(value => Record.Exception(() => setting.Apply(defaults, value)) is null).Select(value => setting.Apply(defaults, value).Pipeline))
            .DistinctBy(settings => System.Text.Json.JsonSerializer.Serialize(settings)).ToList();

        Assert.InRange(changed.Count, 30, 100);
        Assert.Equal(changed.Count, changed.Select(settings => Recipe.Of("1", settings, null)).Distinct().Count());
        Assert.NotEqual(Recipe.Of("1", new PipelineSettings(), null), Recipe.Of("2", new PipelineSettings(), null));
    }

    [Fact]
    public void Settings_Changed_RedoEverything_AndLeaveNoFileOfTheOldOnes()
    {
        work.Redone("--format", "csv");

        Assert.Equal(["a", "b"], work.Redone("--detrend-window", "0.5"));
        Assert.Equal(0.5, LightCurveFile.Read(work.CurveOf("a")).Settings.Detrend.WindowDays);
        Assert.Equal(2, Directory.GetFiles(work.PathOf("out/lightcurves")).Length);
    }

    [Theory]
    [InlineData("lightcurves/b_jointphot_lc.fits", true)]
    [InlineData("lightcurves/b_jointphot_lc.fits", false)]
    [InlineData("lightcurves/b_jointphot_lc.csv", true)]
    [InlineData("lightcurves/b_jointphot_lc.parquet", false)]
    [InlineData(".jointphot/targets/b.*", false)]
    public void Output_MissingOrDamaged_IsMadeAgainAsItWas(string pattern, bool delete)
    {
        work.Redone("--format", "csv,parquet");
        var first = work.Results();
        var path = Directory.GetFiles(work.Out, pattern).Single();
        Flip(path, 0);
        File.SetLastWriteTimeUtc(path, new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        if (delete)
        {
            File.Delete(path);
        }

        CommandLine.Run("status", work.Out).Expect(1);
        Assert.Equal(["b"], work.Redone("--format", "csv,parquet"));
        Assert.Equal(first, work.Results());
    }

    [Fact]
    public void Output_TouchedIsKept_AndSilentlyRottedIsFoundByVerify()
    {
        work.Redone();
        var time = new DateTime(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(work.CurveOf("a"), time);
        Assert.Empty(work.Redone());

        Flip(work.CurveOf("a"), 20_000);
        File.SetLastWriteTimeUtc(work.CurveOf("a"), time);
        Assert.Equal(["a"], work.Redone("--verify"));
    }

    [Fact]
    public void Failure_SetsTheOlderResultAside_UntilThereIsANewOne()
    {
        work.Redone("--format", "csv");
        var (first, older) = (work.Results(), File.ReadAllBytes(work.CurveOf("b")));
        work.AddBytes("b_tp.fits", [1, 2, 3]);

        work.Run("--format", "csv").Expect(1);

        Assert.Equal(["ok", "failed"], work.Column("status"));
        Assert.Equal(("", ""), (work.Column("flux")[1], work.Column("light_curve")[1]));
        Assert.DoesNotContain(work.Table("scatter.csv"), row => row["target"] == "b");
        Assert.Equal(older, File.ReadAllBytes(Assert.Single(Directory.GetFiles(work.PathOf("out/lightcurves"), "b*"))));
        Assert.False(File.Exists(work.CurveOf("b")));
        work.Run("--format", "csv").Expect(1);

        work.AddPixels("b_tp.fits", 6);
        Assert.Equal(["b"], work.Redone("--format", "csv"));
        Assert.Equal(first, work.Results());
    }

    [Fact]
    public void Tables_KeepEarlierRunsTargets_EvenOnceTheirInputsAreGone()
    {
        work.Redone();
        Directory.Delete(work.In, recursive: true);
        File.Delete(work.PathOf("out/summary.csv"));
        work.AddPixels("c_tp.fits", 7);

        Assert.Equal(["c"], work.Redone());
        Assert.Equal(["5", "6", "7"], work.Column("tic"));
        Assert.Equal(["a", "b", "c"], work.Table("scatter.csv").Select(row => row["target"]).Distinct());
    }

    private static void Flip(string path, int position)
    {
        var bytes = File.ReadAllBytes(path);
        bytes[position] ^= 1;
        File.WriteAllBytes(path, bytes);
    }
}
