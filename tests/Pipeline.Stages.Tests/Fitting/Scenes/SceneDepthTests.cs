using Photometry.Core.Estimation;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>A signal keeps its size, and stays with the star that made it.</summary>
public class SceneDepthTests
{
    public static TheoryData<double, double, double> DepthsAndAngles { get; } = new()
    {
        { 0.01, 0.02, 0 }, { 0.01, 0.02, 2.2 }, { 0.01, 0.02, 4.1 }, { 0.5, 0.01, 0 }, { 0.5, 0.01, 2.2 }, { 0.5, 0.01, 4.1 },
    };

    [Theory]
    [MemberData(nameof(DepthsAndAngles))]
    public void Depth_WrongPrfJitterAndEqualNeighbour_ComesBack(double depth, double tolerance, double angle) =>
        AssertDepth(SimulatedOptics.Prf(0.9, 0.8), SimulatedOptics.Prf(0.1, 0.2), depth, tolerance, angle);

    [MissionTheory]
    [MemberData(nameof(DepthsAndAngles))]
    public void Depth_MissionPrfOfAnotherEpochOrNode_ComesBack(double depth, double tolerance, double angle)
    {
        var library = new TemplateLibrary(MissionData.Folder("prf"));
        var given = library.Interpolate(new(new(8), new(3, 4), new(557, 513))).Prf;
        AssertDepth(library.Interpolate(new(new(1), new(4, 2), new(557, 513))).Prf, given, depth, tolerance, angle);
        AssertDepth(library.Interpolate(new(new(8), new(3, 4), new(1580, 1536))).Prf, given, depth, tolerance, angle);
    }

    [Theory]
    [InlineData(-0.3, false)]
    [InlineData(0.02, false)]
    [InlineData(0.5, false)]
    [InlineData(8, false)]
    [InlineData(0.5, true)]
    [InlineData(8, true)]
    public void OneCadenceEvent_KeepsItsHeight_AndLeavesTheNextAlone(double height, bool wrongPrf)
    {
        const int Row = 300;
        var scene = SceneRuns.Shaken with { Neighbours = [new(8000, 2.5, 1)], CosmicRaysPerFrame = 0.02 };
        var sim = SimulatedPixels.Of(scene with { Target = scene.Target with { Variations = [new Flare(Row * scene.CadenceDays, height)] } });

        var result = sim.Fit(prf: wrongPrf ? SimulatedOptics.Prf(0.1, 0.9) : null);

        var (flux, level) = (result.Fit.Curve.Flux.ToArray(), result.Figures.Flux);
        Assert.Equal(height, (flux[Row] / level) - 1, (0.01 * Math.Abs(height)) + (4 * result.Figures.PointNoise / level));
        Assert.Equal(FitFlags.None, result.Flags.Span[Row]);
        Assert.All([.. flux[(Row - 8)..Row], .. flux[(Row + 1)..(Row + 9)]], other => Assert.Equal(level, other, 4.5 * result.Figures.PointNoise));
    }

    [Theory]
    [InlineData(0.3, 0.02, 0.5)]
    [InlineData(0.3, 0.002, 0.25)]
    [InlineData(0.01, 0.1, 0.3)]
    public void NeighboursEclipse_GoesToItsOwnCurve(double depth, double durationDays, double periodDays)
    {
        var eclipse = new Transit(0.125, durationDays, depth, periodDays);
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Neighbours = [new(15_000, 2.2, -0.3, eclipse), new(3000, -3, 3)] });

        var fit = sim.Fit(new() { Neighbours = true }).Fit;

        var neighbour = fit.Neighbours.Single(curve => fit.Stars[curve.Star].Position.DistanceTo(new(7.2, 4.7)) < 0.1);
        Assert.Equal(1, neighbour.Flux.Depth(sim, eclipse) / depth, 0.03);
        Assert.Equal(0, fit.Curve.Flux.Depth(sim, eclipse) / depth, 0.04);
    }

    [Fact]
    public void QuietFarNeighboursFlare_GoesToItsOwnCurve_WhichChangesNothingElse()
    {
        const int Row = 1001;
        var scene = SceneRuns.Shaken with { Cadences = 2000, Target = new(500, 0.2, -0.3) };
        var sim = SimulatedPixels.Of(scene with { Neighbours = [new(5000, -4, 3.5, new Flare(Row * scene.CadenceDays, 2)), new(800, 4, 4)] });

        var result = sim.Fit(new() { Neighbours = true });

        var (flaring, quiet) = (result.Fit.Neighbours[0], result.Fit.Neighbours[1]);
        Assert.Equal(15_000, flaring.Flux.Span[Row], 150.0);
        Assert.Equal(1, quiet.Flux.Std() / quiet.FluxError.Mean(), 0.06);
        Assert.InRange(result.Pulls(sim).Span[Row], -4, 4);
        Assert.False(result.Flags.Span[Row].HasFlag(FitFlags.PixelRejected));
        Assert.Equal(result.Fit.Curve.Flux.ToArray(), sim.Fit().Fit.Curve.Flux.ToArray());
    }

    [Fact]
    public void NeighboursSlowVariation_DoesNotLeak()
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 4000, Neighbours = [new(30_000, 2.2, -0.3, new Oscillation(1.7, 0.05))] });

        Assert.Equal(1, sim.Fit().Pulls(sim).Std(), 0.08);
    }

    [Theory]
    [InlineData(0.97, 0.1, false)]
    [InlineData(1, 0.1, false)]
    [InlineData(1, 0.7, false)]
    [InlineData(1, 0.1, true)]
    public void StarThatGoesOut_IsRightOnEveryCadence(double depth, double duty, bool wrongPrf)
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Pointing = new(0.02, 0.4), Target = new(30_000, 0.2, -0.3, new Transit(0.5, duty, depth, 1)) });

        var flux = sim.Fit(prf: wrongPrf ? SimulatedOptics.Prf(0.2, 0.8) : null).Fit.Curve.Flux.ToArray();

        Assert.All(Enumerable.Range(0, flux.Length), row => Assert.Equal(sim.Truth[row].Flux, flux[row], 30_000 * (wrongPrf ? 0.03 : 0.01)));
    }

    [Theory]
    [InlineData(10, 3000, false)]
    [InlineData(100, 40, true)]
    public void OutburstOfAFaintStar_KeepsItsPeak_AndLeavesTheQuietBeforeItAlone(double rate, double amplitude, bool wrongPrf)
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Cadences = 2000, Target = new(rate, 0.2, -0.3, new Flare(2, amplitude, 0.3)), Neighbours = [new(1000, 3, 1)] });

        var curve = sim.Fit(prf: wrongPrf ? SimulatedOptics.Prf(0.3, 0.7) : null).Fit.Curve;

        Assert.Equal(1, curve.Flux.Span[1440] / sim.Truth[1440].Flux, 0.04);
        Assert.All(Enumerable.Range(1300, 140), row => Assert.Equal(rate, curve.Flux.Span[row], 5 * curve.FluxError.Span[0]));
    }

    [Fact]
    public void Swls_GivesTheSameCurveAsMl_WithTheSkyOneElectronLower()
    {
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with { Neighbours = [new(8000, 2.5, 1)] });

        var (ml, swls) = (sim.Fit().Fit.Curve, sim.Fit(new() { Estimator = JointEstimator.Swls }).Fit.Curve);

        Assert.Equal(ml.Flux.Mean(), swls.Flux.Mean(), 0.05 * ml.FluxError.Mean());
        Assert.Equal(-1, (swls.Sky.Mean() - ml.Sky.Mean()) * sim.Scene.Noise.LiveSeconds, 0.3);
    }

    private static void AssertDepth(IPixelResponse truth, IPixelResponse given, double depth, double tolerance, double angle)
    {
        var transit = new Transit(0.2, 0.1, depth, 0.4);
        var sim = SimulatedPixels.Of(SceneRuns.Shaken with
        {
            Prf = truth,
            Cadences = 2000,
            Target = new(15_000, 0.2, -0.3, transit),
            Neighbours = [new(15_000, 0.2 + (2 * Math.Cos(angle)), -0.3 + (2 * Math.Sin(angle)))],
        });

        Assert.Equal(1, sim.Fit(prf: given).Fit.Curve.Flux.Depth(sim, transit) / depth, tolerance);
    }
}
