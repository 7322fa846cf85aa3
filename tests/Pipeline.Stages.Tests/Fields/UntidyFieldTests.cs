using Photometry.Core.Simulation;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Fields;

/// <summary>One field with every fault at once, so that each test also shows that the others' faults do not reach its star.</summary>
public class UntidyFieldTests
{
    private const int Side = 41;
    private const float FullWell = 95_000;

    private static readonly SimulatedStar Saturated = new(1.2e6, 12, 10, new Oscillation(1.1, 0.01));
    private static readonly SimulatedStar UnderTrail = new(400, 12.1, 12.2);
    private static readonly SimulatedStar BesideTrail = new(3000, 8.2, 10.4);
    private static readonly SimulatedStar Unlisted = new(5000, -12.3, 12.4, new Transit(0.5, 0.2, 0.2, 1.7, 0.3));
    private static readonly SimulatedStar BesideUnlisted = new(500, -10.5, 11.6);
    private static readonly SimulatedStar Eclipsing = new(1500, 0.2, 0.1, new Transit(0.4, 0.2, 0.3, 1.1, 0.3));
    private static readonly SimulatedStar Companion = new(1200, 0.45, 0.3);
    private static readonly SimulatedStar Doubled = new(2500, -9.6, -1.2);
    private static readonly SimulatedStar Misjudged = new(4000, 10.3, -2.4);
    private static readonly SimulatedStar OnMissing = new(900, 10, -13);
    private static readonly SimulatedStar BesideMissing = new(1500, 6.9, -12.7);
    private static readonly SimulatedStar OnUnlit = new(900, -19.2, -10);
    private static readonly SimulatedStar BesideHot = new(600, -2, -11);
    private static readonly SimulatedStar Nova = new(80, -1.7, 12.2, new Flare(4.5, 300, 0.5));
    private static readonly SimulatedStar BesideNova = new(700, 1.4, 11.5);
    private static readonly SimulatedField Sim = Spoil(SimulatedField.Of(
        Side,
        [
            Eclipsing, Companion, Saturated, UnderTrail, BesideTrail, Unlisted, BesideUnlisted, Doubled, Misjudged,
            OnMissing, BesideMissing, OnUnlit, BesideHot, Nova, BesideNova,
        ]));

    private static readonly StarField Field = Sim.Learn();

    private static CatalogStar Dark => Sim.Catalog[^1];

    [Fact]
    public void Run_BesideAVariableThatTheCatalogueLacks_HasNeitherItsLightNorItsSignal()
    {
        var result = Field.Measure(Sim.Row(BesideUnlisted));

        AssertMean(BesideUnlisted, 0.1);
        Assert.Equal(0, result.ShareOf(Unlisted, Sim), 0.015);
        Assert.Contains(result.Fit.Stars, star => star.Variable && Math.Abs(star.Flux - Unlisted.Rate) < 0.1 * Unlisted.Rate);
    }

    [Fact]
    public void Run_BlendedPair_MarksBothAndReportsTheSignalOnce()
    {
        var results = new[] { Eclipsing, Companion }.Select(star => Field.Measure(Sim.Row(star))).ToList();

        Assert.All(results, result => Assert.True(result.Fit.Diagnostics.Blended));
        Assert.All(results, result => result.AssertWarns("the pair's"));
        Assert.Equal([true, false], results.Select(result => result.Fit.Stars[0].Variable));
        results[0].AssertWarns(Sim.Row(Companion).Name);
        results[1].AssertWarns(Sim.Row(Eclipsing).Name);
    }

    [Fact]
    public void Run_ListedStarWithNoLight_SaysSo()
    {
        var result = Field.Measure(Dark);

        Assert.InRange(result.Fit.Stars[0].Flux, -150, 150);
        Assert.Contains(WarningCode.MagnitudeDisagrees, result.Warnings.Codes());
    }

    [Fact]
    public void Run_StarListedTwice_IsBlendedAndItsLightCountsOnce()
    {
        var results = new[] { Sim.Row(Doubled), Sim.Catalog[^2] }.Select(row => Field.Measure(row)).ToList();

        Assert.Equal(Doubled.Rate, results.Sum(result => result.Fit.Stars[0].Flux), 0.05 * Doubled.Rate);
        Assert.All(results, result => Assert.True(result.Fit.Diagnostics.Blended));
        Assert.Single(results, result => result.Warnings.Codes().Contains(WarningCode.MagnitudeDisagrees));
    }

    [Fact]
    public void Run_StarThreeMagnitudesBrighterThanListed_KeepsItsLightWithAWarning()
    {
        AssertMean(Misjudged, 0.04);
        Assert.Contains(WarningCode.MagnitudeDisagrees, Field.Measure(Sim.Row(Misjudged)).Warnings.Codes());
    }

    [Fact]
    public void Run_SaturatedStar_SumsItsWholeTrail()
    {
        var result = Field.Measure(Sim.Row(Saturated));

        Assert.True(result.Fit.Diagnostics.Saturated);
        Assert.Equal(1, result.ShareOf(Saturated, Sim), 0.05);
        Assert.DoesNotContain(WarningCode.SaturationLoss, result.Warnings.Codes());
    }

    [Fact]
    public void Run_BesideATrail_IsNotTakenForTheSaturatedStar()
    {
        var result = Field.Measure(Sim.Row(BesideTrail));

        AssertMean(BesideTrail, 0.1);
        Assert.False(result.Fit.Diagnostics.Saturated);
        Assert.Equal(0, result.ShareOf(Saturated, Sim), 0.005);
    }

    [Fact]
    public void Run_WithoutPixelsOfItsOwn_GivesTheReason()
    {
        Assert.Contains("bleed trail", Refusal(UnderTrail), StringComparison.Ordinal);
        Assert.Contains("missing or see no light", Refusal(OnMissing), StringComparison.Ordinal);
        Assert.Contains("missing or see no light", Refusal(OnUnlit), StringComparison.Ordinal);

        static string Refusal(SimulatedStar star) => Assert.Throws<InputException>(() => Field.Measure(Sim.Row(star))).Message;
    }

    [Fact]
    public void Run_BesideMissingOrHotPixels_KeepsItsMeanFlux()
    {
        AssertMean(BesideMissing, 0.05);
        AssertMean(BesideHot, 0.08);
    }

    [Fact]
    public void Run_Nova_IsInItsOwnCurveAndNotItsNeighbours()
    {
        Assert.Equal(1, Field.Measure(Sim.Row(Nova)).ShareOf(Nova, Sim), 0.03);
        Assert.Equal(0, Field.Measure(Sim.Row(BesideNova)).ShareOf(Nova, Sim), 0.003);
        AssertMean(BesideNova, 0.08);
    }

    [Fact]
    public void Learn_UntidyField_StillFindsItsZeroPoint() =>
        Assert.Equal(Math.Pow(10, 0.4 * SimulatedField.MagnitudeError), Field.Model!.Scene.Calibration.FluxRatio, 0.025);

    private static void AssertMean(SimulatedStar star, double share) =>
        Assert.Equal(star.Rate, Field.Measure(Sim.Row(star)).Fit.Stars[0].Flux, share * star.Rate);

    private static SimulatedField Spoil(SimulatedField sim)
    {
        var file = sim.File.WithPixels((_, pixel, rate) => (pixel % Side, pixel / Side) switch
        {
            ( < 3, _) => 0,
            ( >= 29 and <= 32, >= 5 and <= 9) => float.NaN,
            (19, 9) => rate + 900,
            _ => rate,
        });
        var rates = file.Cube.Rates.ToArray();
        for (var at = 0; at < rates.Length; at++)
        {
            Bleed(rates, at);
        }

        var catalog = sim.Catalog
            .Where(row => row != sim.Row(Unlisted))
            .Select(row => row == sim.Row(Misjudged) ? row with { TessMagnitude = row.TessMagnitude + 3 } : row);
        return sim with
        {
            File = file with { Cube = file.Cube with { Rates = rates } },
            Catalog = [.. catalog, sim.Invented(Doubled.Dx + 0.02, Doubled.Dy, Doubled.Rate), sim.Invented(-10, -12, 2000)],
        };
    }

    /// <summary>Half of a pixel's excess fills those above it, and half those below.</summary>
    private static void Bleed(float[] rates, int at)
    {
        var excess = Math.Max(rates[at] - FullWell, 0);
        foreach (var step in excess > 0 ? new[] { -Side, Side } : [])
        {
            rates[at] = FullWell;
            for (var (next, left) = (at + step, excess / 2); left > 0; next += step)
            {
                var taken = Math.Clamp(FullWell - rates[next], 0, left);
                (rates[next], left) = (rates[next] + taken, left - taken);
            }
        }
    }
}
