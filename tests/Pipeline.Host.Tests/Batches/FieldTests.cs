using System.Globalization;
using System.Text.Json;
using Pipeline.Host.State;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages;
using Pipeline.Stages.Output;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Host.Tests.Batches;

/// <summary>A field of five stars, of T = 10.5 to 14.5, whose TIC numbers end in 1 to 5.</summary>
public sealed class FieldTests : IDisposable
{
    private const long Tic = 99_000_000_000;

    private static readonly SampleRecipe Recipe = new()
    {
        Pixels = 17,
        CadenceSeconds = 1800,
        Days = 2,
        GapDays = 0,
        Neighbours = [new(4, 3, 11.5, 0.3, 0.5), new(-4, -3, 12.5), new(-3, 4, 13.5), new(4, -4, 14.5)],
    };

    private readonly Workspace work = new();
    private readonly SimulatedPixels truth;

    public FieldTests()
    {
        truth = AddSector(0);
        File.Copy(Path.Combine(work.In, "simulated_stars.csv"), Catalog);
    }

    private string Catalog => work.PathOf("catalog.csv");

    private string Pixels => Path.Combine(work.In, "simulated_tp.fits");

    [Fact]
    public void Run_AllStars_GivesEachToThatMagnitudeItsOwnFluxAndRow()
    {
        Run("--all-stars", "14").Expect(0);

        var rows = work.Table();
        Assert.Equal(Names(1, 2, 3, 4), work.Column("target"));
        foreach (var (row, star) in rows.Zip(truth.Scene.Neighbours.Prepend(truth.Scene.Target)))
        {
            var result = LightCurveFile.Read(Path.Combine(work.Out, row["light_curve"]));
            Assert.Equal((row["tic"], Pixels), ($"{result.Identity.Tic}", row["input"]));
            Assert.InRange(result.Figures.Flux / star.Rate, 0.95, 1.05);
        }

        // The light curve beside the input is of the first star alone.
        Assert.Equal(["simulated_lc.fits", "", "", ""], work.Column("reference"));
        Assert.Equal(4, CommandLine.Run("status", work.Out, "--json").Expect(0).Json.GetProperty("total").GetInt32());
    }

    [Fact]
    public void Run_Deeper_AddsStars_AndEqualsOneRunOnOneJob()
    {
        Assert.Equal(Names(1, 2), Redone("--all-stars", "12"));
        Assert.Equal(Names(3, 4, 5), Redone("--all-stars", "15"));
        Assert.Empty(Redone("--all-stars", "15"));
        Assert.Empty(Redone("--all-stars", "11"));
        var byStages = work.Results();

        Assert.Equal(Names(1, 2, 3, 4, 5), Redone("--all-stars", "15", "--force", "--jobs", "1"));
        Assert.Equal(byStages, work.Results());
    }

    [Fact]
    public void Run_UpToDate_DoesNotReadThePixels()
    {
        Run("--all-stars", "15").Expect(0);
        var time = File.GetLastWriteTimeUtc(Pixels);
        File.WriteAllBytes(Pixels, [.. File.ReadAllBytes(Pixels).Select((value, i) => i < 40_000 ? value : (byte)0)]);
        File.SetLastWriteTimeUtc(Pixels, time);

        Assert.Empty(Redone("--all-stars", "15"));
        Assert.Equal(5, Redone("--all-stars", "15", "--format", "csv").Length);
    }

    [Fact]
    public void Run_Killed_ListsTheStarsLeftAsPending_AndResumesWithThem()
    {
        Run("--all-stars", "15").Expect(0);
        var whole = work.Results();
        var folder = OutputFolder.At(work.Out);
        var store = new RecordStore(folder);
        var field = store.Read(new("simulated_stars"))!;
        new BatchPlan("killed", field.Recipe, [Pixels], field.Field!.Choice).Write(folder);
        field.Field.Stars.Skip(3).ToList().ForEach(star => store.Delete(star.Name));

        CommandLine.Run("merge", work.Out, "--no-report").Expect(1);

        Assert.Equal(["ok", "ok", "ok", "pending", "pending"], work.Column("status"));
        Assert.Equal($"{Tic + 5}", work.Column("tic")[^1]);
        Assert.Equal(Names(4, 5), Redone("--all-stars", "15"));
        Assert.Equal(whole, work.Results());
    }

    [Fact]
    public void Run_StarThatCannotBeMeasured_GetsARowThatSaysWhy_AndIsNotTriedAgain()
    {
        // The corner that holds the faintest star has no data.
        static bool IsMissing(int x, int y) => x >= 8 && y <= 8 && x - y >= 3;
        var rates = truth.File.Cube.Rates.ToArray().Select((rate, i) => IsMissing(i % 17, i / 17 % 17) ? float.NaN : rate);
        var holed = truth with { File = truth.File with { Cube = new(truth.Scene.Shape, truth.Scene.Cadences, rates.ToArray()) } };
        using (var stream = File.Create(Pixels))
        {
            SimulatedProducts.WritePixelFile(stream, holed);
        }

        Assert.Contains($"TIC {Tic + 5}", Run("--all-stars", "15").Expect(1).Error, StringComparison.Ordinal);

        Assert.Equal(["ok", "ok", "ok", "ok", "failed"], work.Column("status"));
        Assert.Equal(($"{Tic + 5}", "unmeasurable"), (work.Column("tic")[^1], work.Column("failure_kind")[^1]));
        var records = Directory.GetFiles(Path.Combine(work.Out, ".jointphot/targets"), "*", SearchOption.AllDirectories);
        var times = Array.ConvertAll(records, File.GetLastWriteTimeUtc);
        Run("--all-stars", "15", "--only-new-failures").Expect(0);
        Assert.Equal(times, Array.ConvertAll(records, File.GetLastWriteTimeUtc));
    }

    [Fact]
    public void Run_FieldBreaks_RetiresItsStars_UntilItIsMended()
    {
        Run("--all-stars", "12").Expect(0);
        var sound = File.ReadAllBytes(Pixels);
        File.WriteAllBytes(Pixels, sound[..50_000]);

        Run("--all-stars", "12").Expect(1);
        Assert.Equal(["truncated"], work.Column("failure_kind"));
        Assert.Equal(2, Directory.GetFiles(work.Out, "*.stale", SearchOption.AllDirectories).Length);

        File.WriteAllBytes(Pixels, sound);
        Run("--all-stars", "12").Expect(0);
        Assert.Equal(Names(1, 2), work.Column("target"));
        Assert.Empty(Directory.GetFiles(work.Out, "*.stale", SearchOption.AllDirectories));
    }

    [Fact]
    public void Run_ListedStars_AreThoseOfAllStars_AndOneThatIsAbsentIsNamed()
    {
        var place = truth.Catalog[3].Position;
        File.WriteAllText(work.PathOf("members.csv"), FormattableString.Invariant($"ra,dec\n{place.RaDegrees},{place.DecDegrees + (2.0 / 3600)}\n10,10\n"));

        Assert.Contains("TIC 77", Run("--stars", $"{Tic + 2},77").Expect(0).Error, StringComparison.Ordinal);
        Assert.Contains("10.00000,10.00000", Run("--stars", work.PathOf("members.csv")).Expect(0).Error, StringComparison.Ordinal);

        Assert.Equal(Names(2, 4), work.Column("target"));
        var listed = work.Results().Where(file => file.Key.EndsWith(".fits", StringComparison.Ordinal)).ToList();
        Run("--all-stars", "15", "--force").Expect(0);
        Assert.All(listed, file => Assert.Equal(file.Value, work.Results()[file.Key]));
    }

    [Fact]
    public void Config_ListAndMagnitude_TakesTheListedStarsThatAreBrightEnough()
    {
        File.WriteAllText(work.PathOf("field.toml"), $"[field]\nall_stars = 13\nstars = [{Tic + 3}, {Tic + 4}]\n");

        Assert.Equal(Names(3), Redone("--config", work.PathOf("field.toml")));
    }

    [Fact]
    public void Run_TwoSectorsOfGaiaStars_JoinsEachAlone_HoweverCloseTwoAre()
    {
        AddSector(1);
        var second = truth.Catalog[1].Position;
        var rows = new[] { truth.Catalog[0].Position, second, second with { RaDegrees = second.RaDegrees + 0.001 } }
            .Select((place, i) => string.Create(CultureInfo.InvariantCulture, $"{500 + i},{place.RaDegrees},{place.DecDegrees},{11 + i}"));
        File.WriteAllLines(Catalog, ["source_id,ra,dec,phot_g_mean_mag", .. rows]);

        Run("--all-stars", "15").Expect(0);

        Assert.Equal(["gaia500 13 14", "gaia501 13 14", "gaia502 13 14"], work.Table("joined.csv").Select(row => $"{row["star"]} {row["sectors"]}"));
        Assert.Equal("Gaia 500", LightCurve.Read(work.CurveOf("simulated_stars/gaia500_s0013")).Header.GetString("OBJECT"));
    }

    [Fact]
    public void Run_BesideAPlainRun_KeepsBoth()
    {
        work.Run().Expect(0);
        Run("--all-stars", "11").Expect(0);

        Assert.Empty(work.Redone());
        Assert.Equal(["simulated", .. Names(1)], work.Column("target"));
    }

    [Fact]
    public void Report_MakesTheFieldsPageFromResultsAlone_AndARunWithoutPagesTakesItAway()
    {
        Run("--all-stars", "12").Expect(0);
        var page = Path.Combine(work.Out, "reports/simulated_stars.html");

        CommandLine.Run("report", work.Out, "--target", $"{Tic + 2}").Expect(0);

        Assert.Contains("href=\"reports/simulated_stars.html\"", File.ReadAllText(Path.Combine(work.Out, "index.html")), StringComparison.Ordinal);
        Assert.Equal([false, true], Names(1, 2).Select(name => File.ReadAllText(page).Contains($"reports/{name}.html", StringComparison.Ordinal)));
        Run("--all-stars", "13").Expect(0);
        Assert.False(File.Exists(page));
    }

    [Fact]
    public void Submit_PassesTheChoiceOn_AndCountsAFieldAsDoneOnlyWithAllItsStars()
    {
        Run("--all-stars", "12").Expect(0);

        Assert.Equal(0, Submit("12").GetProperty("left").GetInt32());
        Assert.Contains("--all-stars 13", Submit("13").GetProperty("script").GetString(), StringComparison.Ordinal);
        File.Delete(work.CurveOf(Names(2)[0]));
        Assert.Equal(1, Submit("12").GetProperty("left").GetInt32());

        JsonElement Submit(string magnitude) => CommandLine.Run(
            ["submit", work.In, .. work.Places, "--catalog", Catalog, "--all-stars", magnitude, "--offline", "--no-report", "--dry-run", "--json"])
            .Expect(0).Json;
    }

    [Fact]
    public void Library_GivesTheBytesThatRunWrites()
    {
        Run("--all-stars", "13", "--reference", "none").Expect(0);

        using var field = PixelField.Open(Pixels, new() { PrfFolder = Workspace.SamplePrf, Catalog = Catalog });
        field.Measure(field.Stars.Single(star => star.Tic == Tic + 3)).Write(work.PathOf("library.fits"));

        Assert.Equal(5, field.Stars.Count);
        Assert.Equal(File.ReadAllBytes(work.CurveOf(Names(3)[0])), File.ReadAllBytes(work.PathOf("library.fits")));
    }

    [Theory]
    [InlineData("cannot go with --catalog none", "--all-stars", "15", "--catalog", "none")]
    [InlineData("cannot go with --target-pixel", "--all-stars", "15", "--target-pixel", "3,3")]
    [InlineData("--all-stars", "--all-stars", "bright")]
    [InlineData("no such file", "--stars", "members.txt")]
    [InlineData("thousands", "--stars", "25,155,310")]
    public void Run_RequestThatCannotBeMet_IsRefusedBeforeAnyWork(string message, params string[] flags)
    {
        Assert.Contains(message, work.Run(flags).Expect(2).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(work.Out));
    }

    [UnixFact]
    public void Run_FieldOverTheSizeLimit_IsRefusedFromItsHeader()
    {
        var bytes = File.ReadAllBytes(Pixels);
        "NAXIS2  =              2000000"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("NAXIS2  ="u8)));
        using (var sparse = File.Create(Pixels))
        {
            sparse.Write(bytes);
            sparse.SetLength(12_000_000_000);
        }

        Assert.Contains("over a size limit", Run("--all-stars", "15").Expect(1).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Run_NoStarToMeasure_SaysWhy()
    {
        Assert.Contains("as bright as", Run("--all-stars", "5").Expect(0).Error, StringComparison.Ordinal);

        File.WriteAllText(Catalog, "ID,ra,dec,Tmag\n5,10,10,10\n");
        Assert.Contains("no star on its pixels", Run("--all-stars", "15").Expect(1).Error, StringComparison.Ordinal);
    }

    public void Dispose() => work.Dispose();

    private static string[] Names(params int[] stars) => Array.ConvertAll(stars, star => $"simulated_stars/tic{Tic + star}_s0013");

    private SimulatedPixels AddSector(int index) => new SimulatedSet(work.In, SimulatedPixels.FirstSector + index).Write(Recipe.ToScene(index));

    private CliResult Run(params string[] options) => work.Run(["--catalog", Catalog, .. options]);

    private string[] Redone(params string[] options) => work.Redone(["--catalog", Catalog, .. options]);
}
