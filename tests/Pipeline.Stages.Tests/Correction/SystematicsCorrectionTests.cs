using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;

namespace Pipeline.Stages.Tests.Correction;

/// <summary>CORR_FLUX against simulated truth, with a PRF that is a little wrong.</summary>
public class SystematicsCorrectionTests
{
    private static readonly StampScene Sector = SimulatedSector.Scene;

    [Theory]
    [InlineData("Scene", 1800, 1150)]
    [InlineData("Isolated", 1800, 1150)]
    [InlineData("Scene", 120, 12_000)]
    [InlineData("Scene", 20, 20_000)]
    public void QuietStar_LosesItsRamps_AndGainsNoNoise(string model, double cadenceSeconds, int cadences)
    {
        var result = SimulatedPixels.Of(Sector with { CadenceSeconds = cadenceSeconds, Cadences = cadences }).Fit(PipelineRuns.With(model), PipelineRuns.Prf);

        var (raw, corrected) = (result.Fit.Curve.Flux, result.Corrected!.Flux);
        var perBin = (int)(6 * 3600 / cadenceSeconds);
        var noise = result.Figures.FluxError / Math.Sqrt(perBin);
        Assert.InRange(Means(raw, perBin).Std() / noise, 8, 1000);
        Assert.InRange(Means(corrected, perBin).Std() / noise, 0, 2);
        Assert.InRange(Steps(corrected).Std() / Steps(raw).Std(), 0, 1.02);
        Assert.InRange(result.Corrected.Scores.OverFitting, 0.7, 1);
    }

    [Theory]
    [InlineData(0.3, 0.01)]
    [InlineData(3.1, 0.01)]
    [InlineData(3.1, 0.3)]
    [InlineData(7.7, 0.01)]
    public void RotationOrPulsation_KeepsItsAmplitude(double periodDays, double amplitude)
    {
        var sim = SimulatedPixels.Of(Sector with { Target = Sector.Target with { Variations = [new Oscillation(periodDays, amplitude)] } });

        var result = sim.Fit(prf: PipelineRuns.Prf);

        Assert.Equal(1, Slope(result.Corrected!.Flux, sim), 0.05);
    }

    [Theory]
    [InlineData(2, 0.01, 2.3)]
    [InlineData(12, 0.01, 5.3)]
    [InlineData(3, 0.6, 0.93)]
    public void UnmaskedTransitOrDeepEclipse_KeepsItsDepth(double hours, double depth, double periodDays)
    {
        var transit = new Transit(3.3, hours / 24, depth, periodDays);
        var sim = SimulatedPixels.Of(Sector with { Target = new(30_000, 0.2, -0.3, transit) });

        Assert.Equal(1, sim.Fit(prf: PipelineRuns.Prf).Corrected!.Flux.Depth(sim, transit) / depth, 0.02);
    }

    [Fact]
    public void MaskedTransit_HasNoBearingOnTheCorrection()
    {
        var transit = new Transit(3.3, 0.5, 0.002, 5.3);
        var settings = new PipelineSettings { Detrend = new() { Transits = [new(5.3, SimulatedPixels.StartTime + 3.3, 0.55)] } };
        var sim = SimulatedPixels.Of(Sector with { Noiseless = true, Target = Sector.Target with { Variations = [transit] } });

        var with = sim.Fit(settings, PipelineRuns.Prf).Corrected!.Flux;
        var without = SimulatedPixels.Of(Sector with { Noiseless = true }).Fit(settings, PipelineRuns.Prf).Corrected!.Flux;

        Assert.Equal(1, (with.Depth(sim, transit) - without.Depth(sim, transit)) / transit.Depth, 0.02);
    }

    [Fact]
    public void OneCadenceFlare_KeepsItsHeight()
    {
        var result = SimulatedPixels.Of(Sector with { Target = Sector.Target with { Variations = [new Flare(300 * Sector.CadenceDays, 0.5)] } }).Fit(prf: PipelineRuns.Prf);

        var (raw, corrected) = (result.Fit.Curve.Flux.ToArray(), result.Corrected!.Flux.ToArray());
        Assert.Equal(1, (corrected[300] - corrected[299]) / (raw[300] - raw[299]), 0.005);
        Assert.Equal(corrected[295], corrected[301], 5 * result.Figures.FluxError);
    }

    [Fact]
    public void DriftOfAWholePixel_LeavesTheCurveNoWorse()
    {
        var result = SimulatedPixels.Of(Sector with { Pointing = new(0.03, 1.2, -0.8) }).Fit(prf: PipelineRuns.Prf);

        Assert.InRange(result.Corrected!.Flux.Std() / result.Fit.Curve.Flux.Std(), 0, 0.5);
    }

    [Fact]
    public void SaturatedStar_IsCorrectedToo()
    {
        var sim = SimulatedPixels.Of(Sector with { Shape = new(13, 13), Target = new(5e5, 0.2, -0.3, new Oscillation(2.1, 0.002)) });

        var result = sim.Fit(prf: PipelineRuns.Prf);

        Assert.True(result.Fit.Diagnostics.Saturated);
        Assert.InRange(result.Corrected!.Flux.Std() / result.Fit.Curve.Flux.Std(), 0, 0.7);
        Assert.Equal(1, Slope(result.Corrected.Flux, sim), 0.12);
    }

    [Fact]
    public void LargeCorrection_IsFlagged_WhereItIsLarge()
    {
        var result = SimulatedPixels.Of(Sector with { FocusLoss = 10 }).Fit(prf: PipelineRuns.Prf);

        var flagged = result.RowsWith(FitFlags.LargeCorrection);
        Assert.Contains(0, flagged);
        Assert.InRange(flagged.Length, 10, 200);
    }

    [Fact]
    public void UnderFittingScore_FallsForAStarThatFollowsTheDrift()
    {
        var slow = Sector with { Target = Sector.Target with { Variations = [new Oscillation(90, 0.3)] } };

        Assert.InRange(SimulatedPixels.Of(Sector).Fit(prf: PipelineRuns.Prf).Corrected!.Scores.UnderFitting, 0.65, 1);
        Assert.InRange(SimulatedPixels.Of(slow).Fit(prf: PipelineRuns.Prf).Corrected!.Scores.UnderFitting, 0, 0.5);
    }

    [Theory]
    [InlineData(false, 1150)]
    [InlineData(true, 30)]
    public void TurnedOffOrTooShort_LeavesTheFluxAsItIs(bool correct, int cadences)
    {
        var result = SimulatedPixels.Of(Sector with { Cadences = cadences }).Fit(new() { Correct = correct }, PipelineRuns.Prf);

        Assert.Equal(result.Fit.Curve.Flux.ToArray(), result.Corrected!.Flux.ToArray());
        Assert.True(double.IsNaN(result.Corrected.Scores.Size));
    }

    private static ReadOnlyMemory<double> Means(ReadOnlyMemory<double> flux, int perBin) =>
        flux.ToArray().Chunk(perBin).Where(bin => bin.Length == perBin).Select(bin => bin.Average()).ToArray();

    private static ReadOnlyMemory<double> Steps(ReadOnlyMemory<double> flux) => flux.ToArray().Zip(flux.ToArray().Skip(1), (a, b) => b - a).ToArray();

    /// <summary>The relative change of a curve for each relative change of the true flux.</summary>
    private static double Slope(ReadOnlyMemory<double> flux, SimulatedPixels sim)
    {
        var truth = sim.Truth.Select(frame => frame.Flux).ToArray();
        return MathNet.Numerics.Fit.Line(truth, flux.ToArray()).B * truth.Average() / flux.Mean();
    }
}
