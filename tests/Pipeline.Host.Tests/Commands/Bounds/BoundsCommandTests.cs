using System.Text.Json;
using System.Xml.Linq;
using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.StudyCases;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Commands.Bounds;

public class BoundsCommandTests
{
    private static readonly string Sample = Repository.PathOf("data-samples/simulated_tp.fits");
    private static readonly string Templates = Repository.PathOf("data-samples/prf");

    // Each override turns the baseline into another of the paper's cases, whose bounds numpy gave.
    [Theory]
    [InlineData("", 130.9931, 4.4188)]
    [InlineData("--scenario 5", 83.9587, 4.3436)]
    [InlineData("--scenario baseline --flux 20004", 166.8302, 4.4638)]
    [InlineData("--sky 3005", 151.8850, 6.1400)]
    [InlineData("--gain 4", 151.8850, 6.1400)]
    [InlineData("--dark 601", 151.8850, 6.1400)]
    [InlineData("--background 1227", 151.8850, 6.1400)]
    [InlineData("--fwhm 1.5", 147.5277, 4.7186)]
    [InlineData("--fwhm-pixels 7.5", 147.5277, 4.7186)]
    [InlineData("--scenario tess-low --dimensions 1 --flux 10002 --pixel-size 0.2 --fwhm 1 --sky 1502.5 --gain 2 --read-noise 5 --pixels 41 --dither 0.125", 130.9931, 4.4188)]
    public void Json_ScenarioWithOverrides_GivesTheBoundInElectrons(string flags, double flux, double background)
    {
        var json = Json(flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(flux, json.At("crlb.sigma_flux"), 5e-5);
        Assert.Equal(background, json.At("crlb.sigma_background"), 5e-5);
    }

    [Theory]
    [InlineData("--sky -1", "--sky cannot be")]
    [InlineData("--flux NaN", "--flux cannot be")]
    [InlineData("--pixels 1", "One pixel")]
    [InlineData("--fwhm 1e6", "singular")]
    [InlineData("--flux 0 --fit-position", "singular")]
    [InlineData("--sky 0 --read-noise 0", "background must be above 0")]
    [InlineData("--scenario 6", "tess-high")]
    [InlineData("--aperture 4", "odd")]
    [InlineData("--dither 40", "off the stamp")]
    [InlineData("--trials 5", "from 100")]
    [InlineData("--background 0.5 --trials 100", "one electron a pixel")]
    [InlineData("--fwhm 1 --fwhm-pixels 2", "the same thing")]
    [InlineData("--cadence 20", "--cadence does not apply to a scenario")]
    [InlineData("--magnitude 10 --flux 5", "--flux does not apply with --magnitude")]
    [InlineData("--magnitude 10 --sector 9 --fwhm-pixels 2 --offline", "--prf gaussian")]
    [InlineData("missing.fits --offline", "missing.fits: no such file")]
    public void Bounds_ImpossibleRequest_IsRefusedWithItsCause(string flags, string cause)
    {
        var result = CommandLine.Run(["bounds", .. flags.Split(' ')]).Expect(2);

        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Empty(result.Output);
    }

    [Fact]
    public void Bounds_WidthInPixelsGivenAsArcseconds_Warns() =>
        Assert.Contains("--fwhm-pixels", CommandLine.Run("bounds", "--scenario", "tess-high", "--fwhm", "2.5").Expect(0).Error, StringComparison.Ordinal);

    [Fact]
    public void Magnitude_WithoutSkyOrReadNoiseToSpeakOf_IsLimitedByItsOwnPhotons()
    {
        var json = Json("--magnitude", "10", "--cadence", "600", "--sky-rate", "0", "--read-noise", "0.001");

        // T = 10 gives 15,000 e-/s, and 79.2% of the time is live.
        Assert.Equal(1e6 / Math.Sqrt(15_000 * 0.792 * 3600), json.At("crlb.ppm_per_hour"), 0.05);
    }

    [Fact]
    public void Magnitude_WithTemplates_UsesTheCcdThatTheyCover() => Assert.StartsWith(
        "start_s0004/cam2_ccd1", Json("--magnitude", "14", "--prf", Templates).GetProperty("star").GetProperty("prf").GetString(), StringComparison.Ordinal);

    [Fact]
    public void Magnitude_OnACcdWithoutPrfFlag_DownloadsItsTemplateOnce()
    {
        using var folder = new ScratchFolder();
        using var mast = new MockMast();
        File.WriteAllText(folder.PathOf("mock.toml"), $"[archive]\nfiles_url = '{mast.Url}files/'\ncache = 'cache'\n");
        string[] flags = ["--magnitude", "14", "--sector", "9", "--camera", "2", "--ccd", "1", "--config", folder.PathOf("mock.toml")];

        Assert.Contains("prf-2-1-row1025-col1069", CommandLine.Run(["bounds", "--offline", .. flags]).Expect(1).Error, StringComparison.Ordinal);
        var expected = Json("--magnitude", "14", "--prf", Templates).At("crlb.sigma_flux");
        Assert.Equal(expected, Json(flags).At("crlb.sigma_flux"), 1e-6);
        Assert.Equal(expected, Json(flags).At("crlb.sigma_flux"), 1e-6);
        Assert.Single(mast.Requests);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void File_QuietLoneStar_HasTheBoundOfItsMagnitudeAndReachesIt(bool gaussian)
    {
        using var folder = new ScratchFolder();
        CommandLine.Run(["simulate", "--out", folder.Root, .. "--magnitude 12 --neighbour none --transit none --sky-ramp 0 --cosmic-rays 0".Split(' ')]).Expect(0);

        var file = Json(folder.PathOf("simulated_tp.fits"), "--prf", gaussian ? "gaussian" : Templates, "--model", "isolated");
        var planned = Json("--magnitude", "12", "--cadence", "600", "--sky-rate", "150", "--prf", Templates, "--ccd-position", "1205,805", "--dither", "0.2");

        // A Gaussian misses the wings, and with them about a tenth of the flux.
        Assert.Equal(12, file.At("star.magnitude"), gaussian ? 0.2 : 0.01);
        Assert.Equal(1, file.At("crlb.ppm_per_hour") / planned.At("crlb.ppm_per_hour"), 0.03);
        Assert.Equal(1, file.At("star.measured_ppm_per_hour") / file.At("crlb.ppm_per_hour"), 0.12);
    }

    [Fact]
    public void File_SaturatedStar_IsRefused()
    {
        using var folder = new ScratchFolder();
        CommandLine.Run("simulate", "--out", folder.Root, "--magnitude", "5", "--days", "0.2").Expect(0);

        Assert.Contains("--magnitude", CommandLine.Run("bounds", folder.PathOf("simulated_tp.fits"), "--prf", Templates).Expect(2).Error, StringComparison.Ordinal);
        Assert.Contains("saturates", CommandLine.Run("bounds", "--magnitude", "5").Expect(0).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void File_MissionPrfWithPositionFitted_GivesThatBoundAndSaysWhatItLacks()
    {
        var result = CommandLine.Run("bounds", Sample, "--prf", Templates, "--fit-position", "--trials", "100", "--json").Expect(0);

        Assert.True(result.Json.At("crlb_with_position.sigma_flux") >= result.Json.At("crlb.sigma_flux"));
        Assert.Contains("Gaussian", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Trials_WithPosition_BoundAndMeasureThreeEstimators()
    {
        var json = Json("--scenario", "tess-medium", "--trials", "500", "--fit-position");

        Assert.Equal(
            [("swls", "passed"), ("ml", "passed"), ("ml_position", "passed")],
            json.GetProperty("estimators").EnumerateObject().Select(estimator => (estimator.Name, estimator.Value.GetProperty("verdict").GetString())));
        Assert.Equal(-1, json.At("estimators.swls.background.bias"), 0.02);
        Assert.Equal(json.At("crlb_with_position.sigma_y"), Math.Sqrt(json.At("estimators.ml_position.y.nominal_variance")), 1e-8);
    }

    [Fact]
    public void Trials_EmptyPixels_AreInconclusiveForSwlsAndSaySo()
    {
        var result = CommandLine.Run("bounds", "--background", "2", "--trials", "200").Expect(0);

        Assert.Contains("inconclusive", result.Output, StringComparison.Ordinal);
        Assert.Contains("swls had no smooth minimum", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Sweep_SixScenarios_PassInEveryApertureAndWriteTheTableAndPlots()
    {
        using var folder = new ScratchFolder();

        var json = Json("--scenario", "1d", "--sweep", folder.Root, "--trials", "500");

        Assert.All(json.GetProperty("scenarios").EnumerateArray(), scenario => Assert.Equal((20, 40), (scenario.At("sweep.apertures"), scenario.At("sweep.passed"))));
        var rows = File.ReadAllLines(folder.PathOf("sweep.csv"));
        Assert.Equal(1 + (6 * 20 * 2 * 2), rows.Length);
        Assert.Contains(rows, row => row.StartsWith("baseline,41,41,", StringComparison.Ordinal) && row.Contains(",ml,flux,10002,130.993", StringComparison.Ordinal));
        foreach (var plot in new[] { "snr", "swls-bias", "swls-variance", "ml-bias", "ml-variance" })
        {
            var elements = XDocument.Load(folder.PathOf($"{plot}.svg")).Descendants().ToList();
            Assert.Contains(elements, element => element.Value == "Aperture width (pixels)");
            Assert.True(elements.Count(element => element.Name.LocalName == "polyline") > 12);
        }
    }

    private static JsonElement Json(params string[] flags) => CommandLine.Run(["bounds", "--json", .. flags]).Expect(0).Json;
}
