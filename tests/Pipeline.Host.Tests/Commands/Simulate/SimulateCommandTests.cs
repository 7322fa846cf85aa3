using System.Globalization;
using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.StudyCases;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Output;

namespace Pipeline.Host.Tests.Commands.Simulate;

public class SimulateCommandTests
{
    [Fact]
    public void Text_ThreeRegimes_PrintsThePapersBoundsAndSignalToNoise()
    {
        var output = CommandLine.Run("simulate", "--scenario", "tess", "--trials", "100").Expect(0).Output;

        Assert.All(
            ["113.0445", "(10.494 mmag)", "(24.654 mmag)", "(166.432 mmag)", "101.239", "77.727", "39.202", "23.230", "4.492", "2.118", "99.652%"],
            figure => Assert.Contains(figure, output, StringComparison.Ordinal));
    }

    [Fact]
    public void Json_BrightRegime_ShowsSwlsSkyBiasAndTheAperturesLoss()
    {
        var json = CommandLine.Run("simulate", "--scenario", "tess-high", "--trials", "5e4", "--json").Expect(0).Json;

        Assert.Equal(-1, json.At("estimators.swls.background.bias"), 0.02);
        Assert.Equal(0, json.At("estimators.ml.background.bias"), 0.02);
        Assert.Equal(-0.0035, json.At("estimators.sequential.flux.bias") / 12_600, 0.0002);
        Assert.Equal(1, json.At("estimators.ml.flux.sigma") / json.At("crlb.sigma_flux"), 0.013);
    }

    [Fact]
    public void Seed_AnyNumberOfThreads_GivesTheSameOutput()
    {
        static string Output(string seed, string jobs) => CommandLine.Run("simulate", "--trials", "5000", "--json", "--seed", seed, "--jobs", jobs).Expect(0).Output;

        Assert.Equal(Output("-3", "1"), Output("-3", "7"));
        Assert.NotEqual(Output("-3", "1").Replace("\"seed\": -3", "\"seed\": 4", StringComparison.Ordinal), Output("4", "1"));
    }

    [Fact]
    public void Compare_NoRoomForARingOfSky_LeavesOutTheSequentialScheme()
    {
        var result = CommandLine.Run("simulate", "--aperture", "41", "--trials", "10").Expect(0);

        Assert.DoesNotContain("sequential", result.Output, StringComparison.Ordinal);
        Assert.Contains("--aperture", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Out_ThePrintedCommand_RecoversTheTruth()
    {
        using var folder = new ScratchFolder();
        var made = CommandLine.Run("simulate", "--out", folder.Root, "--days", "2", "--neighbour", "none", "--transit", "0.2,0.7,0.1", "--defocus", "0", "--json").Expect(0).Json;

        var words = made.GetProperty("run").GetString()!.Split(' ').Select(word => word.Trim('\'')).Skip(1);
        CommandLine.Run([.. words, "--no-report"]).Expect(0);

        var curve = LightCurveFile.Read(Directory.GetFiles(folder.PathOf("out"), "*_jointphot_lc.fits", SearchOption.AllDirectories).Single()).Fit.Curve;
        var truth = File.ReadLines(folder.PathOf("simulated_truth.csv")).Skip(1).Select(line => double.Parse(line.Split(',')[2], CultureInfo.InvariantCulture)).ToList();
        Assert.Equal(0.8, truth.Min() / truth.Max(), 1e-6);
        Assert.Equal(truth, curve.Flux.ToArray(), (expected, found) => Math.Abs((found / expected) - 1) < 0.006);
    }

    [Fact]
    public void Sectors_Three_KeepOneEphemerisInFilesOfTheirOwn()
    {
        using var folder = new ScratchFolder();

        var made = CommandLine.Run("simulate", "--out", folder.Root, "--sectors", "3", "--days", "1", "--transit", "0.2,0.7,0.1", "--json").Expect(0).Json;

        var sectors = made.GetProperty("pixel_files").EnumerateArray().Select(path => ProductProbe.Identify(path.GetString()!).Identity.Sector?.Number);
        Assert.Equal([13, 14, 15], sectors);
        var rows = File.ReadLines(folder.PathOf("simulated_s0015_truth.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToList();
        var quiet = rows.Max(row => row[2]);
        Assert.Equal(1654 + (2 * 27.4), rows[0][0], 0.01);
        Assert.All(rows, row => Assert.Equal(Math.Abs(Math.IEEERemainder(row[0] - 1654.35, 0.7)) < 0.04999, row[2] < 0.9999 * quiet));
    }

    [Theory]
    [InlineData("--trials 1", "--trials cannot be")]
    [InlineData("--seed 1.5", "--seed cannot be")]
    [InlineData("--jitter 0.1", "--jitter does not apply")]
    [InlineData("--out DIR --scenario 1", "--scenario does not apply")]
    [InlineData("--out DIR --transit 1.5,3,0.1", "depth")]
    [InlineData("--out DIR --transit 0.1,3,4", "duration")]
    [InlineData("--out DIR --sectors 0", "--sectors cannot be")]
    [InlineData("--out DIR --neighbour 1,2", "DX,DY,T")]
    [InlineData("--out DIR --days 1000 --cadence 20", "4320000 frames")]
    public void Simulate_ImpossibleRequest_IsRefusedAndWritesNothing(string flags, string cause)
    {
        using var folder = new ScratchFolder();

        var result = CommandLine.Run(["simulate", .. flags.Split(' ').Select(word => word == "DIR" ? folder.Root : word)]).Expect(2);

        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }
}
