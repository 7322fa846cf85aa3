using Photometry.Core.Imaging;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Scenes;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>The curve is as quiet as it can be, and its errors say how quiet that is.</summary>
public class SceneNoiseTests
{
    [Theory]
    [InlineData(150)]
    [InlineData(2400)]
    [InlineData(60_000)]
    public void LoneStar_IsWithinThreePerCentOfBothBounds(double rate)
    {
        var scene = PipelineRuns.Star with { Shape = new(11, 11), Cadences = 30_000, Target = new(rate, 0.2, -0.3) };
        var sim = SimulatedPixels.Of(scene);

        var result = sim.Fit();

        // The Fisher matrix of flux and sky, from the truth.
        var shares = new double[scene.Shape.PixelCount];
        scene.Prf.Render(scene.Shape, scene.PositionOf(scene.Target), shares);
        double Sum(int power) => shares.Sum(share => Math.Pow(share, power) / scene.Noise.RateVariance(scene.Sky.Rate + (rate * share)));
        var (skyKnown, skyUnknown) = (1 / Math.Sqrt(Sum(2)), 1 / Math.Sqrt(Sum(2) - (Sum(1) * Sum(1) / Sum(0))));
        var noise = result.Fit.Curve.Flux.Std();
        Assert.InRange(noise / skyKnown, 0.99, 1.03);
        Assert.InRange(noise / skyUnknown, 0.96, 1.01);
        Assert.Equal(1, result.Fit.Diagnostics.NoiseBound / skyKnown, 0.01);
        Assert.Equal(1, result.Pulls(sim).Std(), 0.015);
        Assert.Equal(1, result.Figures.ReducedChiSquare, 0.03);
        Assert.Equal(1, result.Fit.Curve.Sky.Std() / result.Fit.Curve.SkyError.Mean(), 0.03);
        Assert.Equal(1, result.Figures.Flux / rate, 0.01);
    }

    [Fact]
    public void QuietNeighbours_CostOnlyTheirPhotons()
    {
        var sim = SimulatedPixels.Of(PipelineRuns.Star with { Cadences = 10_000, Neighbours = [new(15_000, 1.7, -0.3), new(5000, -1, 2)] });

        var fit = sim.Fit().Fit;

        Assert.InRange(fit.Curve.Flux.Std() / fit.Diagnostics.NoiseBound, 0.98, 1.04);
    }

    [Fact]
    public void PointingFocusAndSkySlope_AreFollowed()
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with
        {
            Cadences = 3000,
            Pointing = new(0.03, 0.3, -0.2),
            Defocus = days => 0.02 * Math.Sin(3 * days),
            Sky = new(100, 10, 0.004, -0.003, days => 300 * Math.Exp(-Math.Pow((days - 3) / 0.2, 2))),
            Target = new(5000, 0.2, -0.3),
            Neighbours = [new(8000, 2.5, 1)],
        });

        var result = sim.Fit();

        var curve = result.Fit.Curve;
        ReadOnlyMemory<double> missX = sim.Truth.Select((frame, row) => curve.X.Span[row] - 5.2 - frame.ShiftX).ToArray();
        Assert.Equal(1, result.Pulls(sim).Std(), 0.1);
        Assert.Equal(0, missX.Mean(), 0.01);
        Assert.InRange(missX.Std() / curve.XError.Mean(), 0.8, 2);
        Assert.InRange(missX.Std(), 0, 0.004);
        Assert.Contains(2160, result.RowsWith(FitFlags.ScatteredLight));
    }

    [Fact]
    public void DriftOfAWholePixel_IsFollowed()
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Pointing = new(0.005, 0.9, -0.6), Neighbours = [new(20_000, 2.5, 1)] });

        var curve = sim.Fit().Fit.Curve;

        Assert.All(curve.Flux.ToArray().Chunk(50), fluxes => Assert.Equal(1, fluxes.Average() / 15_000, 0.005));
        Assert.All(Enumerable.Range(0, 2000), row => Assert.Equal(5.2 + sim.Truth[row].ShiftX, curve.X.Span[row], 0.015));
    }

    [Theory]
    [InlineData(3000)]
    [InlineData(50_000)]
    [InlineData(2_000_000)]
    public void CosmicRays_AreLeftOut(double electrons)
    {
        var scene = SceneRuns.Shaken with { Cadences = 3000, Target = new(2000, 0.2, -0.3), Neighbours = [new(3000, 2.5, 1)] };
        var sim = SimulatedPixels.Of(scene with { CosmicRaysPerFrame = 0.3, CosmicRayElectrons = electrons });

        var result = sim.Fit();

        // A frame is struck with probability 1 − exp(−0.3).
        Assert.Equal(0.26, result.RowsWith(FitFlags.PixelRejected).Length / 3000.0, 0.03);
        Assert.Equal(1, result.Pulls(sim).Std(), 0.06);
        Assert.InRange(result.Pulls(sim).ToArray().Max(Math.Abs), 0, 5);
    }

    [Theory]
    [InlineData(0, double.PositiveInfinity)]
    [InlineData(1, 1.3)]
    [InlineData(1.2, double.PositiveInfinity)]
    public void HotPixelBesideTheStar_MovesNeitherLevelNorCurve(double fromDays, double untilDays)
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Target = new(3000, 0.2, -0.3), HotPixels = [new(7, 5, 400, fromDays, untilDays)] });

        var result = sim.Fit();

        Assert.Equal(1, result.Figures.Flux / 3000, 0.01);
        Assert.Equal(1, result.Pulls(sim).Std(), 0.08);
    }

    [Fact]
    public void StarOnAStrap_DoesNotFollowTheSky()
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Target = new(1000, 0.2, -0.3), Sky = new(100, ScatteredLight: days => 1000 * Math.Exp(-5 * days)) });
        var strapped = sim with { File = sim.File.WithPixels((row, pixel, rate) => rate + (pixel % 11 is 5 or 6 ? 0.06f * (float)sim.Truth[row].Sky : 0)) };

        var result = strapped.Fit();

        Assert.Equal(1, result.Figures.Flux / 1000, 0.01);
        Assert.Equal(1, result.Pulls(sim).Std(), 0.08);
    }

    [Fact]
    public void SkyThatWasSubtracted_StillGivesHonestErrors()
    {
        var sim = SimulatedPixels.Of(PipelineRuns.Star with { Cadences = 2000, Target = new(3000, 0.2, -0.3) });
        sim = sim with { File = sim.File.WithPixels((_, _, rate) => rate - 100) };

        Assert.Equal(1, sim.Fit().Pulls(sim).Std(), 0.08);
    }
}
