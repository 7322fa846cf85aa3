using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using Pipeline.Host.Commands.Run;
using Pipeline.Host.Tables;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Tests.Commands.Run;

public sealed class RunCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Samples_AsTheReadmeRunsThem_GiveTheTrueFluxAndTheTables()
    {
        var result = CliProcess.Run(Repository.Root, "run", "data-samples", "--prf", "data-samples/prf", "--out", work.Out, "--offline").Expect(0);

        var row = Assert.Single(work.Table());
        Assert.Equal(("simulated", "ok", "simulated_lc.fits", "1728"), (row["target"], row["status"], row["reference"], row["cadences"]));
        Assert.InRange(Number(row["flux"]) / 9462, 0.98, 1.02);
        Assert.Equal(work.CurveOf("simulated"), Path.GetFullPath(row["light_curve"], work.Out));
        Assert.Equal(["joint", "aperture", "sap", "corrected"], work.Table("scatter.csv").Where(line => line["window"] == "all").Select(line => line["curve"]));
        Assert.Matches(@"window .* detrended std[\s\S]*\nall .* fitted", result.Output);
    }

    [Fact]
    public void Tables_HoldWhatTheLightCurveDoes()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddReference("a_lc.fits", 5);
        var json = work.Run("--json", "--model", "isolated", "--windows", "1654:1654.04,1654.04:1655", "--format", "csv,parquet").Expect(0).Json;

        var curve = LightCurveFile.Read(work.CurveOf("a"));
        var target = json.GetProperty("targets")[0];
        Assert.Equal(StarModel.Isolated, curve.Settings.Model);
        Assert.Equal(curve.Figures.Flux, Number(work.Column("flux")[0]));
        Assert.Equal(curve.Figures.Flux, target.GetProperty("flux").GetDouble());
        Assert.Equal(curve.Scatter.Select(row => row.DetrendedStd), work.Table("scatter.csv").Select(row => Number(row["detrended_std"])));
        Assert.Equal(curve.Scatter.Select(row => row.Count), target.GetProperty("scatter").EnumerateArray().Select(row => row.GetProperty("count").GetInt32()));
        Assert.Equal(JsonValueKind.Null, target.GetProperty("failure").ValueKind);
        Assert.Equal([".csv", ".fits", ".parquet"], Directory.GetFiles(Path.Combine(work.Out, "lightcurves")).Select(Path.GetExtension).Order());
    }

    [Fact]
    public void Summary_HasAColumnForEveryCellThatIsKept()
    {
        work.AddPixels("a_tp.fits", 5);
        work.Run().Expect(0);

        var record = JsonElement.Parse(File.ReadAllText(Directory.GetFiles(Path.Combine(work.Out, ".jointphot", "targets"))[0]));
        Assert.Empty(record.GetProperty("summary").EnumerateObject().Select(cell => cell.Name).Except(SummaryCsv.Columns));
        Assert.Empty(record.GetProperty("scatter")[0].EnumerateObject().Select(cell => cell.Name).Except(ScatterCsv.Columns));
    }

    [Fact]
    public void BrokenFiles_FailEachInItsOwnWay_WhileTheRestFinish()
    {
        var good = File.ReadAllBytes(work.AddPixels("good_tp.fits", 5));
        work.AddBytes("cut.fits", good[..(good.Length / 2)]);
        work.AddBytes("text.fits", "<html>Service unavailable</html>"u8.ToArray());
        good[good.Length / 2] ^= 1;
        work.AddBytes("flipped.fits", good);
        work.AddReference("curve_tp.fits", 6);

        var result = work.RunOn([work.In, work.PathOf("absent.fits")], "--jobs", "3").Expect(1);

        Assert.Equal(["absent", "curve", "cut", "flipped", "good", "text"], work.Column("target"));
        Assert.Equal(["unreadable", "wrong_product", "truncated", "failed_checksum", "", "not_fits"], work.Column("failure_kind"));
        Assert.All(work.Table().Where(row => row["status"] == "failed"), row =>
        {
            Assert.StartsWith(row["input"], row["failure"], StringComparison.Ordinal);
            Assert.Contains($"error: {row["input"]}", result.Error, StringComparison.Ordinal);
        });
        Assert.Equal(["good"], work.Table("scatter.csv").Select(row => row["target"]).Distinct());
    }

    [Fact]
    public void Folder_WithReferencesTemplatesAndOurOutputs_HasOnlyItsPixelFilesAsTargets()
    {
        var pixels = work.AddPixels("deep/er/a_tp.fits", 5);
        using (var zip = new GZipStream(File.Create(work.PathOf("in/b.FITS.gz")), CompressionLevel.Fastest))
        {
            zip.Write(File.ReadAllBytes(pixels));
        }

        work.AddReference("other.fits", 7);
        work.AddBytes("._a_tp.fits", [1]);
        work.AddBytes("notes.txt", [1]);
        work.AddBytes("template.fits", File.ReadAllBytes(Directory.GetFiles(Workspace.SamplePrf, "*.fits", SearchOption.AllDirectories)[0]));
        work.Run().Expect(0);
        File.Copy(work.CurveOf("a"), work.PathOf("in/renamed.fits"));

        Assert.Contains("2 targets: 0 processed, 2 up to date", work.RunOn([work.Root]).Expect(0).Output, StringComparison.Ordinal);
        Assert.Equal(["a", "b"], work.Column("target"));
    }

    [Fact]
    public void NamedReference_IsAFailure_UntilItsFolderIsRun()
    {
        work.RunOn([work.AddPixels("a_tp.fits", 5), work.AddReference("a_lc.fits", 5)]).Expect(1);
        Assert.Equal(["", "wrong_product"], work.Column("failure_kind"));

        work.Run().Expect(0);
        Assert.Equal(["ok"], work.Column("status"));
    }

    [Theory]
    [InlineData("There is no option '--modle'. Did you mean '--model'?", "--modle", "isolated")]
    [InlineData("Did you mean '--neighbours'?", "--neighbous")]
    [InlineData("Did you mean '--jobs'?", "-jobs=2")]
    [InlineData("Did you mean '--force'?", "—force")]
    [InlineData("There is no option '--forse'", "--catalog", "--forse")]
    [InlineData("--model", "--model", "scene", "--model", "isolated")]
    [InlineData("--shard cannot be", "--shard", "3/2")]
    [InlineData("--prf: nowhere is not a folder", "--prf", "nowhere")]
    [InlineData("nowhere.csv", "--catalog", "nowhere.csv")]
    [InlineData("nowhere.fits", "--reference", "nowhere.fits")]
    [InlineData("nowhere.toml", "--config", "nowhere.toml")]
    [InlineData("An input is empty", "")]
    public void BadUsage_IsExplained_AndWritesNothing(string expected, params string[] options)
    {
        work.AddPixels("a_tp.fits", 5);

        Assert.Contains(expected, work.Run(options).Expect(2).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(work.Out));
    }

    [Theory]
    [InlineData("in", "There are no pixel files in")]
    [InlineData("in", "light curves and PRF templates are skipped")]
    [InlineData("in/*.gz", "no FITS file matches this pattern")]
    [InlineData("nowhere", "there is no such file or folder")]
    public void NoTargets_IsBadUsage(string input, string expected)
    {
        work.AddReference("a_lc.fits", 5);

        Assert.Contains(expected, work.RunOn([work.PathOf(input)]).Expect(2).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--neighbours")]
    [InlineData("--catalog")]
    public void IsolatedModel_SaysThatItIgnoresNeighbours(string flag)
    {
        work.AddPixels("a_tp.fits", 5);
        string[] value = flag == "--catalog" ? [Repository.PathOf("data-samples/simulated_stars.csv")] : [];

        work.Run(["--model", "isolated", flag, .. value]).Expect(0);

        Assert.Contains("--catalog and --neighbours do nothing", work.Column("warnings")[0], StringComparison.Ordinal);
    }

    [Fact]
    public void SimulatedTemplates_OnPixelsThatAreNotSimulated_GiveAWarning()
    {
        var bytes = File.ReadAllBytes(work.AddPixels("a_tp.fits", 5));
        while (bytes.AsSpan().IndexOf("SIMDATA ="u8) is >= 0 and var card)
        {
            bytes[card] = (byte)'X';
        }

        work.AddBytes("b_tp.fits", bytes);
        work.Run().Expect(0);

        Assert.Equal([false, true], work.Column("warnings").Select(text => text.Contains("templates are simulated", StringComparison.Ordinal)));
    }

    [UnixFact]
    public void AwkwardName_StaysTextOnTheTerminalAndInTheTables()
    {
        work.AddPixels("=1+1,\"[red]\u001b[2J_tp.fits", 5);
        work.AddBytes("bad\u001b[2J\n.fits", [1]);
        work.AddPixels($"{new string('x', 245)}.fits", 6);

        var result = work.Run().Expect(1);

        Assert.DoesNotContain('\u001b', result.Output + result.Error + CommandLine.Run("status", work.Out).Output);
        Assert.Equal(["ok", "failed", "failed"], work.Column("status"));
        Assert.StartsWith("'=1+1,\"[red]", work.Column("target")[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(5, 10, @"target +cadences +flux e-/s")]
    [InlineData(61, 11, @"10% +median +90%\nflux e-/s +61 ")]
    public void Terminal_ShowsLessOfEachTarget_TheMoreThereAre(int targets, int lines, string expected)
    {
        var bytes = File.ReadAllBytes(work.AddPixels("star0.fits", 5));
        for (var i = 1; i < targets; i++)
        {
            work.AddBytes($"star{i}.fits", bytes);
        }

        var output = work.Run("--model", "isolated").Expect(0).Output;

        Assert.Matches(expected, output);
        Assert.Contains($"{targets} with warnings, the gravest first: {targets} ", output, StringComparison.Ordinal);
        Assert.Equal(lines, output.Count(letter => letter == '\n'));
    }

    [MissionFact]
    public void OddFiles_HaveTheirKnownOutcomes()
    {
        work.RunOn([MissionData.Folder("odd")], "--prf", MissionData.Folder("prf")).Expect(1);
        var rows = work.Table();
        string Cell(string part, string column) => rows.Single(row => row["target"].Contains(part, StringComparison.Ordinal))[column];

        Assert.Equal(("wrong_product", "unmeasurable", "1"), (Cell("ABDor", "failure_kind"), Cell("_1x1_", "failure_kind"), Cell("5x5", "sector")));
        Assert.Equal(("true", "true", "1"), (Cell("6x6", "saturated"), Cell("tic93549226", "saturated"), Cell("11x10", "used")));
        Assert.Contains("off the stamp", Cell("tic93833197", "warnings"), StringComparison.Ordinal);

        work.RunOn([MissionData.Find("odd", "*5x5*")], "--prf", "gaussian", "--live-time", "1425.6", "--read-noise", "9", "--sector", "1").Expect(0);
    }

    [MissionFact]
    public void RealStars_AllGetCurves_AndThoseWithReferencesArePaired()
    {
        string[] inputs = [MissionData.Folder("cutouts"), MissionData.Folder("spoc")];
        work.RunOn(inputs, "--prf", MissionData.Folder("prf"), "--reference", MissionData.Folder("")).Expect(0);

        Assert.Equal(49, work.Column("status").Count(status => status == "ok"));
        Assert.Equal(
            ["qlp_s0008_tic92475268_lc.fits.gz", "tic25155310_s01_2min_lc.fits", "tic273589987_s15_2min_100cad_lc.fits"],
            work.Column("reference").Where(name => name.Length > 0));
        Assert.Contains(" 49 up to date", work.RunOn(inputs, "--prf", MissionData.Folder("prf"), "--reference", MissionData.Folder("")).Output, StringComparison.Ordinal);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
