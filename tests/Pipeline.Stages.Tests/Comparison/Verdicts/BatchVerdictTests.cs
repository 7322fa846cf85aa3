using MathNet.Numerics.Statistics;
using Photometry.Core.Simulation;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Tests.Output;

namespace Pipeline.Stages.Tests.Comparison.Verdicts;

public class BatchVerdictTests
{
    [Theory]
    [InlineData(0.8, "20% lower noise than SPOC")]
    [InlineData(0.994, "1% lower noise than SPOC")]
    [InlineData(1.003, "the same noise as SPOC")]
    [InlineData(1.25, "25% higher noise than SPOC")]
    [InlineData(3.4, "3.4 times the noise of SPOC")]
    public void Words_FollowTheRatio_WhicheverIsQuieter(double ratio, string words) => Assert.Equal(words, RatioWords.Against(ratio, "SPOC"));

    [Theory]
    [InlineData("Over 5 stars, jointphot has 20% higher noise than SPOC.", 1.18, 1.19, 1.2, 1.21, 1.3)]
    [InlineData("Over 5 stars, jointphot has 10% lower noise than SPOC.", 0.88, 0.89, 0.9, 0.91, 1.3)]
    [InlineData("Over 5 stars, jointphot shows no significant difference from SPOC.", 0.7, 0.8, 0.9, 1.1, 1.3)]
    [InlineData("On 2 stars, too few to judge by, jointphot has 50% lower noise than SPOC.", 0.4, 0.6)]
    public void Claim_SaysAsPlainlyWhenWeLose(string claim, params double[] ratios) => Assert.Equal(claim, GroupVerdict.Of("all", ratios, []).Claim("SPOC"));

    [Fact]
    public void Error_IsTheScatterOfTheMedianBetweenBatches()
    {
        var random = new RandomStream(1, 0);
        var groups = Enumerable.Range(0, 1000).Select(_ => GroupVerdict.Of("all", [.. Enumerable.Range(0, 45).Select(_ => Math.Exp(0.2 * random.NextNormal()))], [])).ToList();

        Assert.Equal(1, groups.Select(group => group.Error).Mean() / groups.Select(group => group.Ratio).StandardDeviation(), 0.1);
    }

    [Fact]
    public void FiveResultsOfOneStar_CountAsOneStar()
    {
        var batch = new BatchVerdict();
        foreach (var ratio in (double[])[0.5, 0.6, 0.7, 0.8, 1.5])
        {
            batch.Add(Star($"sector {ratio}", 10, ratio, "SPOC") with { Star = "TIC 1" });
        }

        Assert.Equal("On 1 star, too few to judge by, jointphot has 30% lower noise than SPOC PDCSAP.", batch.Comparisons()[0].Claim);
    }

    [Theory]
    [InlineData(true, "By CDPP, as the star is variable, the corrected curve has 1% lower noise than QLP SAP")]
    [InlineData(false, "By target_ppm, the corrected curve has 18% higher noise than QLP SAP")]
    public void DeeperSpots_AreNotNoise(bool varies, string expected)
    {
        ScatterRow Row(string curve, double ppm, double cdpp) =>
            SampleResult.Full.Scatter[0] with { Curve = curve, HourPpm = ppm, Dilution = 1, Cdpp = new(cdpp, cdpp, cdpp), ReducedStd = 0 };

        var verdict = StarVerdict.Of([Row("aperture", 120, 110), Row("sap", 100, 100), Row("corrected", 118, 99)], "QLP", varies);

        Assert.StartsWith(expected, verdict.Statement(), StringComparison.Ordinal);
        Assert.Equal(1.18, verdict.Reference!.Ratio, 1e-9);
    }

    [Fact]
    public void Batch_IsSplitByRivalAndMagnitude_AndNamesTheStarsThatDisagreeMost()
    {
        var batch = new BatchVerdict();
        batch.Add(Star("a", 7.9, 1.5, "SPOC") with { DepthRatio = 0.9, FluxRatio = 1.1 });
        batch.Add(Star("b", 10, 0.5, "SPOC") with { FluxRatio = 0.5 });
        batch.Add(Star("c", 11.9, 1.001, "SPOC"));
        batch.Add(Star("d", double.NaN, 0.9, "SPOC"));
        batch.Add(Star("e", 17, 2, "TESS-SPOC"));
        batch.Add(Star("no figure", 12, double.NaN, "SPOC"));

        var comparisons = batch.Comparisons();

        Assert.Equal(["SPOC PDCSAP", "TESS-SPOC PDCSAP", "aperture"], comparisons.Select(other => other.Label));
        Assert.Equal(
            [("all", 4, 0.9505, 0.5, 0.25), ("under 8", 1, 1.5, 0, 1), ("10 to 12", 2, 0.7505, 0.5, 0)],
            comparisons[0].Groups.Select(group => (group.Magnitudes, group.Stars, Math.Round(group.Ratio, 6), group.Wins, group.Losses)));
        Assert.Equal(
            ["noise a", "noise b", "noise d", "depth a", "mean flux a", "mean flux b"], comparisons[0].Disagreements.Select(star => $"{star.Quantity} {star.Target}"));
        Assert.All(comparisons[2].Disagreements, star => Assert.Equal("noise", star.Quantity));
    }

    [Theory]
    [InlineData("pdcsap", "joint", "pdcsap", "sap", "corrected")]
    [InlineData("sap", "joint", "kspsap", "sap")]
    [InlineData("det", "aperture", "det")]
    [InlineData(null, "joint", "aperture", "corrected")]
    public void Rival_IsNotACurveThatWasDetrendedAlready_IfThereIsAnother(string? other, params string[] curves) => Assert.Equal(other, CurveNames.ComparedSeries(curves));

    private static ComparedStar Star(string name, double magnitude, double ratio, string author)
    {
        ScatterRow Row(string curve, double ppm) => SampleResult.Full.Scatter[0] with { Curve = curve, HourPpm = ppm, Dilution = 1 };
        return new(name, magnitude, StarVerdict.Of([Row("joint", 999), Row("aperture", 200), Row("pdcsap", 100), Row("corrected", 100 * ratio)], author), double.NaN, double.NaN);
    }
}
