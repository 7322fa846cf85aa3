using CsCheck;
using Photometry.Core.Simulation;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>The target's mean flux, its error, and what a magnitude may do to them.</summary>
public class MeanFluxTests
{
    private static readonly StampScene Field = SceneRuns.Crowd(seed: 2, nearest: 3) with { Cadences = 40, Target = new(5000, 0.2, -0.3) };

    [Theory]
    [InlineData(8, 0.6)]
    [InlineData(11, 0.6)]
    [InlineData(8, 0.8)]
    [InlineData(11, 0.8)]
    public void CrowdWithAWrongPrf_HasTheTrueFluxWithinTwoErrors_NineTimesInTen(int side, double field)
    {
        var truth = SimulatedOptics.Prf(field, field);
        var given = SimulatedOptics.Prf(0.3, 0.3);
        var trials = Enumerable.Range(0, 60).AsParallel().Select(seed =>
        {
            var rate = 500 * Math.Pow(40, seed % 10 / 9.0);
            var scene = SceneRuns.Crowd(seed, nearest: 1.2) with { Shape = new(side, side), Cadences = 20, Prf = truth, Target = new(rate, 0.1 * (seed % 7), -0.1 * (seed % 5)) };
            var star = WithMagnitude(SimulatedPixels.Of(scene), null).Fit(prf: given).Fit.Stars[0];
            return (Miss: Math.Abs(star.Flux - rate) / star.FluxError, Share: star.FluxError / rate);
        }).ToList();

        Assert.InRange(trials.Count(trial => trial.Miss < 2), 54, 60);
        Assert.InRange(trials.Select(trial => trial.Share).Order().ElementAt(30), 0, 0.15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TransitOrADayLessOrAColumnLess_HardlyMovesABrightStarInACrowd(int seed)
    {
        var scene = SceneRuns.Crowd(seed, nearest: 1.2) with { Cadences = 300, Prf = SimulatedOptics.Prf(0.6, 0.6), Target = new(6000, 0.2, -0.3) };
        var plain = Flux(scene);

        Assert.Equal(1, Flux(scene with { Target = scene.Target with { Variations = [new Transit(1, 0.12, 0.01, 3.1)] } }) / plain, 0.003);
        Assert.Equal(1, Flux(scene with { Cadences = 252 }) / plain, 0.003);
        Assert.Equal(1, Flux(scene with { Shape = new(7, 7) }) / plain, 0.04);

        static double Flux(StampScene scene) => WithMagnitude(SimulatedPixels.Of(scene), null).Fit(prf: SimulatedOptics.Prf(0.3, 0.3)).Figures.Flux;
    }

    [Fact]
    public void FaintTargetWithABrightStarWithinAPixel_TakesItsMagnitudesFlux()
    {
        var crowd = SceneRuns.Crowd(seed: 2, nearest: 2).Neighbours.Select(star => star with { Rate = 5 * star.Rate });
        var sim = SimulatedPixels.Of(Field with { Target = new(60), Neighbours = [.. crowd, new(1000, 0.5, 0.5)] });

        Assert.Equal(60, sim.Fit().Fit.Stars[0].Flux, 120.0);
    }

    [Fact]
    public void WellMeasuredStar_IsHardlyMovedByItsMagnitude()
    {
        var sim = SimulatedPixels.Of(Field);

        var result = WithMagnitude(sim, TessMagnitude.FromRate(6000)).Fit();

        Assert.Equal(1, result.Figures.Flux / WithMagnitude(sim, null).Fit().Figures.Flux, 0.01);
        Assert.Equal(MeanFluxSource.Pixels, result.Fit.Diagnostics.MeanFluxSource);
        AssertSilentOn("magnitude", result);
    }

    [Theory]
    [InlineData(false, "Header")]
    [InlineData(true, "Catalog")]
    public void FaintStarBesideABrightOne_TakesItsMagnitudesFlux(bool catalog, string source)
    {
        var sim = SimulatedPixels.Of(Field with { Prf = SimulatedOptics.Prf(0.6, 0.6), Target = new(60), Neighbours = [.. Field.Neighbours, new(20_000, 1.6, 0.5)] });

        var result = sim.Fit(prf: PipelineRuns.Prf, catalog: catalog);

        Assert.Equal(source, result.Fit.Diagnostics.MeanFluxSource.ToString());
        Assert.Equal(60, result.Fit.Stars[0].Flux, 12.0);
        Assert.Equal(60, result.Figures.Flux, 20.0);
        Assert.Equal(catalog, double.IsFinite(result.Fit.Diagnostics.CatalogMagnitude));
    }

    [Theory]
    [InlineData(240, "Scene")]
    [InlineData(50_000, "Scene")]
    [InlineData(240, "Isolated")]
    public void MagnitudeThatDisagrees_IsAWarning_AndThePixelsStand(double rate, string model)
    {
        var result = WithMagnitude(SimulatedPixels.Of(Field), TessMagnitude.FromRate(rate)).Fit(PipelineRuns.With(model));

        result.AssertWarns("magnitude");
        Assert.Equal(1, result.Figures.Flux / 5000, 0.1);
    }

    [Fact]
    public void PixelsThatSayNothing_LeaveTheMagnitudeAndItsError()
    {
        var mean = MeanFlux.Of(2500, 2000, TessMagnitude.FromRate(100), MeanFluxSource.Catalog).Value;

        Assert.Equal(100, mean.Flux, 0.5);
        Assert.Equal(15, mean.Error, 0.5);
    }

    [Fact]
    public void Combination_LiesBetweenItsTwoSources_IsContinuous_AndIsSurerThanThePixelsWhereTheyAgree() =>
        Gen.Select(Gen.Double[-500, 1e5], Gen.Double[0.1, 1e4], Gen.Double[7, 18]).Check(given =>
        {
            var (flux, error, magnitude) = given;
            var expected = TessMagnitude.ToRate(magnitude);

            var mean = MeanFlux.Of(flux, error, magnitude, MeanFluxSource.Header).Value;

            Assert.InRange(mean.Flux, Math.Min(flux, expected) - 1e-6, Math.Max(flux, expected) + 1e-6);
            Assert.Equal(mean.Flux, MeanFlux.Of(flux + (0.01 * error), error, magnitude, MeanFluxSource.Header).Value.Flux, 0.035 * error);
            Assert.InRange(mean.Error, 0, Math.Abs(flux - expected) < 2 * error ? error : double.Hypot(error, (flux - expected) / 2));
        });

    [Fact]
    public void FixedPositionWithAWrongWcs_KeepsTheMeanFlux_AndBlamesThePosition()
    {
        var result = WithMagnitude(SimulatedPixels.Of(Field, 0.24, 0.18), null).Fit(new() { Position = PositionMode.Header });

        Assert.Equal(1, result.Figures.Flux / 5000, 0.03);
        result.AssertWarns("--position header");
        Assert.False(result.Fit.Diagnostics.Blended);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(2, true)]
    public void OnlyBrightStarBesideTheTargetsPosition_IsPointedOut(double pixels, bool magnitude)
    {
        var sim = SimulatedPixels.Of(Field, -0.8 * pixels, -0.6 * pixels);

        (magnitude ? sim : WithMagnitude(sim, null)).Fit().AssertWarns("--target-pixel");
    }

    [Fact]
    public void FaintTargetThatIsWhereItShouldBe_IsNotSaidToHaveMoved() =>
        AssertSilentOn("only bright star", SimulatedPixels.Of(Field with { Target = new(40), Neighbours = [.. Field.Neighbours, new(9000, 2, 1)] }).Fit());

    [Fact]
    public void QuietStarBesideANeighbourThatIsFitted_IsMarkedBlended_WithNoWarning()
    {
        var result = SimulatedPixels.Of(Field with { Neighbours = [new(5000, 1.2, 0)] }).Fit(catalog: true);

        Assert.True(result.Fit.Diagnostics.Blended);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void NeighboursWithoutFlux_AreNotListed() =>
        Assert.All(Enumerable.Range(0, 20).SelectMany(seed => SimulatedPixels.Of(SceneRuns.Crowd(seed, 1.2) with { Cadences = 20 }).Fit().Fit.Stars.Skip(1)), star => Assert.True(star.Flux > 1));

    private static SimulatedPixels WithMagnitude(SimulatedPixels sim, double? magnitude) =>
        sim with { File = sim.File with { Identity = sim.File.Identity with { TessMagnitude = magnitude } } };

    private static void AssertSilentOn(string words, TargetResult result) =>
        Assert.DoesNotContain(result.Warnings, warning => warning.Message.Contains(words, StringComparison.Ordinal));
}
