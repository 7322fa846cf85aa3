using Pipeline.Stages.Reports.Summaries;
using Pipeline.Stages.Reports.Target;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Tests.Reports;

public class NoiseVerdictTests
{
    [Theory]
    [InlineData(80, "The joint fit is 20% quieter than SPOC.")]
    [InlineData(99.4, "The joint fit is 1% quieter than SPOC.")]
    [InlineData(100.3, "The joint fit is as quiet as SPOC.")]
    [InlineData(125, "The joint fit is 25% noisier than SPOC.")]
    [InlineData(340, "The joint fit is 3.4 times as noisy as SPOC.")]
    public void Claim_FollowsTheRatio_WhicheverIsQuieter(double ours, string claim) =>
        Assert.Equal(claim, NoiseVerdict.Compare("the joint fit", new(ours, ours, ours), "SPOC", new(100, 100, 100)).Claim);

    [Fact]
    public void Evidence_GivesTheMeasuresThatDisagree() => Assert.Equal(
        "The detrended scatter is 500 against 1,000 ppm a cadence. With outliers ignored, the joint fit is 10% noisier (440 against 400 ppm). "
            + "Over one hour, the joint fit is 50% noisier (150 against 100 ppm).",
        NoiseVerdict.Compare("the joint fit", new(500, 440, 150), "SPOC", new(1000, 400, 100)).Evidence);

    [Theory]
    [InlineData(0.25, "The joint fit is 4.0 times as noisy as SPOC PDCSAP.")]
    [InlineData(2, "The joint fit is 50% quieter than SPOC PDCSAP.")]
    public void Page_ReferenceWithOurNoiseScaled_SaysSo(double factor, string claim)
    {
        var level = Pages.Plain.Figures.Flux;
        Assert.Contains(claim, Pages.Words(Pages.Of(Pages.WithReference((_, ours) => 0.8 * (level + (factor * (ours - level)))))), StringComparison.Ordinal);
    }

    [Fact]
    public void Page_ApertureFullOfANeighboursLight_WarnsOfTheDilution()
    {
        var crowded = PipelineRuns.Star with { Cadences = 200, Target = new(3000, 0, 0), Neighbours = [new(30_000, 2, 0)] };
        var settings = PipelineRuns.With("Scene") with { Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 2 } };

        Assert.Contains("dilutes", Pages.Words(Pages.Of(PipelineRuns.Run(crowded, settings))), StringComparison.Ordinal);
        Assert.DoesNotContain("dilutes", Pages.Words(Pages.Of(Pages.Plain)), StringComparison.Ordinal);
    }

    [Fact]
    public void OwnWindows_ArePooledByCount_AndEmptyOnesIgnored()
    {
        var row = Pages.Plain.Scatter[0];
        var noise = CurveNoise.Of(
            [row with { Window = "1", Count = 30, DetrendedStd = 1e-4 }, row with { Window = "2", Count = 10, DetrendedStd = 3e-4 }, row with { Window = "3", Count = 0, DetrendedStd = double.NaN }],
            "joint");

        Assert.Equal(100 * Math.Sqrt(3), noise.Std, 1e-9);
    }
}
