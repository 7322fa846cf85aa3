using System.Text.RegularExpressions;
using System.Xml.Linq;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Warnings;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Reports.Target;

public class TargetPageTests
{
    [Fact]
    public void Data_RowsOutOfOrderAndExcluded_HoldsEveryOtherCadenceInTimeOrder()
    {
        var file = Pages.Sim.File.WithRows([.. Enumerable.Range(0, 400).Reverse()]);
        var result = Run(file with { Quality = Enumerable.Range(0, 400).Select(row => row < 10 ? 32 : 0).ToArray() });
        var page = Pages.Of(result);

        Assert.Equal(Pages.Sim.File.Time[..390].ToArray(), Pages.Data(page).Series<double>("time"));
        Assert.Equal(result.Corrected!.Flux[10..].ToArray().Reverse().Select(flux => (float)flux), Pages.Data(page).GetProperty("curves")[0].Series<float>("flux"));
        Assert.Contains("10 Momentum dump (left out) QUALITY 32", Pages.Words(page), StringComparison.Ordinal);
    }

    [Fact]
    public void Reference_InAnotherUnit_IsScaledToOurLevel() => Assert.Equal(
        15_000, Pages.Data(Pages.Of(Pages.WithReference((row, ours) => row < 100 ? double.NaN : ours / 15_000))).GetProperty("curves")[2].GetProperty("scale").GetDouble(), 1);

    [Fact]
    public void Page_MadeAgainFromTheFile_IsTheSame_AndSmallerThanTheFile()
    {
        using var scratch = new ScratchFolder();
        var result = Pages.WithReference((row, ours) => (0.8 * ours) + (row % 7));
        LightCurveFile.Write(scratch.PathOf("lc.fits"), result);

        Assert.Equal(Pages.Of(result), Pages.Of(LightCurveFile.Read(scratch.PathOf("lc.fits"))));
        Assert.InRange(Pages.Of(result).Length, 1, 0.6 * new FileInfo(scratch.PathOf("lc.fits")).Length);
    }

    [Theory]
    [InlineData("saturated", "There is no PRF fit.")]
    [InlineData("one cadence", "The curves cannot be ranked.")]
    [InlineData("negative", "flux not above zero")]
    [InlineData("empty window", "holds no usable cadence")]
    [InlineData("blended", "sector 13 blended")]
    public void OddResult_IsExplained_WithNoNaN(string kind, string words)
    {
        var result = kind switch
        {
            "saturated" => Run(Star with { Cadences = 100, Target = new SimulatedStar(3e6) }, IsolatedSettings with { Aperture = new() { Aperture = ApertureChoice.Snr } }),
            "one cadence" => Run(Pages.Sim.File.WithRows([0])),
            "negative" => Run(Pages.Sim.File.WithPixels((_, _, rate) => 300 - (0.01f * rate))),
            "empty window" => Run(Pages.Sim.File, IsolatedSettings with { Windows = [new(1, 2)] }),
            _ => Pages.Plain with { Fit = Pages.Plain.Fit with { Diagnostics = new() { Blended = true } } },
        };
        var (page, svg) = (Pages.Words(Pages.Of(result)), FigureSvg.Of(result, null));

        Assert.Contains(words, page, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity|undefined|∞", page + svg);
        Assert.Contains(XDocument.Parse(svg).Descendants(), element => (string?)element.Attribute("stroke") == "#0072B2" && element.Attribute("fill") is not null);
        Assert.Equal(kind == "saturated", page.Contains("Bleed-trail sum", StringComparison.Ordinal));
    }

    [Fact]
    public void Neighbours_AreListedNearestFirst_WithTheirOwnCurves()
    {
        var fit = Pages.Plain.Fit;
        var at = fit.Stars[0].Position;
        double[] Steady(double flux) => [.. Enumerable.Repeat(flux, 400)];
        var page = Pages.Of(Pages.Plain with
        {
            Fit = fit with
            {
                Stars = [fit.Stars[0], new("TIC 7", at.Offset(3, 4), 900, 9), new("neighbour 2", at.Offset(0, 2), 50, 5)],
                Neighbours = [new(1, Steady(900), Steady(9)), new(2, Steady(50), Steady(5))],
            },
        });

        Assert.Equal(
            [("Neighbour 2, 2.0 px away", 50f), ("Neighbour 1 (TIC 7), 5.0 px away", 900f)],
            Pages.Data(page).GetProperty("neighbours").EnumerateArray().Select(star => (star.GetProperty("label").GetString()!, star.Series<float>("flux")[0])));
    }

    [Fact]
    public void Warnings_ComeBeforeThePlots()
    {
        var page = Pages.Of(Pages.Plain with { Warnings = [WarningCode.Blended.Because("Mind the gap.")] });

        Assert.InRange(page.IndexOf("Mind the gap.", StringComparison.Ordinal), 0, page.IndexOf("id=\"time-view\"", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(true, "Corrected")]
    [InlineData(false, "Fitted")]
    public void FirstCurve_IsTheCorrectedOne_UnlessThatIsTurnedOff(bool correct, string label) =>
        Assert.Equal(label, Pages.Data(Pages.Of(Run(Pages.Sim.File, IsolatedSettings with { Correct = correct }))).GetProperty("curves")[0].GetProperty("label").GetString());

    [Theory]
    [InlineData(0.25, "The fitted curve has 4.0 times the noise of SPOC PDCSAP.")]
    [InlineData(2, "The fitted curve has 50% lower noise than SPOC PDCSAP.")]
    public void Reference_WithOurNoiseScaled_IsRankedAccordingly(double factor, string claim)
    {
        var level = Pages.Plain.Figures.Flux;
        var result = Pages.WithReference((_, ours) => 0.8 * (level + (factor * (ours - level))), settings: IsolatedSettings with { Correct = false });

        Assert.Contains(claim, Pages.Words(Pages.Of(result)), StringComparison.Ordinal);
    }

    [Fact]
    public void CrowdedAperture_IsDrawnWithTheTransitsTrueDepth()
    {
        var scene = Star with { Cadences = 300, Target = new(10_000), Neighbours = [new(30_000, 2, 0)] };
        var pixels = SimulatedPixels.Of(scene).File;
        var shares = new double[scene.Shape.PixelCount];
        Prf.Render(scene.Shape, pixels.Target, shares);
        var dimmed = pixels.WithPixels((row, pixel, rate) => rate - (row % 30 == 0 ? (float)(2000 * shares[pixel]) : 0));

        var result = Run(dimmed, With("Scene") with { Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 2 } });

        var drawn = Pages.Data(Pages.Of(result)).GetProperty("curves")[1].Series<float>("flat");
        Assert.InRange(result.Aperture.Factors.Crowding, 0.2, 0.6);
        Assert.Equal(0.8, drawn.Where((_, row) => row % 30 == 0).Average(), 0.01);
    }

    [Fact]
    public void EveryFlag_HasWords()
    {
        var every = Enum.GetValues<FitFlags>();
        var words = Pages.Words(Pages.Of(Pages.Plain with { Flags = Enumerable.Range(0, 400).Select(row => every[row % every.Length]).ToArray() }));

        Assert.Equal(every.Length - 1, Regex.Count(words, "FIT_FLAGS"));
        Assert.DoesNotContain("does not know", words, StringComparison.Ordinal);
        Assert.Contains($"usual value FIT_FLAGS {(int)FitFlags.ScatteredLight} ", words, StringComparison.Ordinal);
    }

    [Fact]
    public void HostileText_StaysText_InThePageItsDataAndTheFigure()
    {
        const string Shown = "</script><img src=x>\"'&]]>\uFFFD\uFFFD\uFFFD";
        var plain = Pages.WithReference((_, ours) => ours, Pages.Hostile);
        var result = plain with
        {
            Provenance = new Provenance(Pages.Hostile, Pages.Hostile, Pages.Hostile, Pages.Hostile, Pages.Hostile),
            Identity = new(null, null, null, null, null),
            Warnings = [WarningCode.Named(Pages.Hostile).Because(Pages.Hostile)],
            Fit = plain.Fit with { Stars = [plain.Fit.Stars[0], plain.Fit.Stars[0] with { Name = Pages.Hostile }] },
        };
        var page = Pages.Of(result);

        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
        Assert.Equal(2, Regex.Count(page, "</script>"));
        Assert.Contains(Shown, Pages.Words(page), StringComparison.Ordinal);
        Assert.Equal(Shown, Pages.Data(page).GetProperty("title").GetString());
        Assert.Contains(XDocument.Parse(FigureSvg.Of(result, null)).Descendants(), element => element.Name.LocalName == "text" && element.Value == Shown);
    }

    [Theory]
    [InlineData("javascript:alert(1).html", "javascript%3Aalert%281%29.html")]
    [InlineData("../reports/a #?%\\é.html", "../reports/a%20%23%3F%25%5C%C3%A9.html")]
    public void Link_NamesOnlyAFile(string path, string link) => Assert.Equal(link, Readable.Link(path));

    [Fact]
    public void Script_CanStandInsideAPage() => Assert.DoesNotMatch("(?i)</script|<!--", System.Text.Encoding.UTF8.GetString(PageAssets.Script));
}
