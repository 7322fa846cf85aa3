using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>A nova stays in its own cadences, and is never taken for sky.</summary>
public class OutburstTests
{
    private const int Onset = 700;

    [Theory]
    [InlineData(1e5, false)]
    [InlineData(1e5, true)]
    [InlineData(1.2e6, false)]
    [InlineData(1.2e6, true)]
    public void LateNova_ChangesNoEarlierCadence_AndNoSky(double peak, bool wrongPrf)
    {
        var quiet = SceneRuns.Crowd(seed: 3, nearest: 2.5) with { Target = new(4000, 0.2, -0.3), Prf = wrongPrf ? SimulatedOptics.Prf(0.6, 0.6) : PipelineRuns.Prf };
        var nova = SimulatedPixels.Of(quiet with { Target = quiet.Target with { Variations = [new Flare(Onset * quiet.CadenceDays, peak / 4000, 20)] } });
        var saturating = nova with { File = nova.File.WithPixels((_, _, rate) => Math.Min(rate, 1e5f)) };

        var plain = SimulatedPixels.Of(quiet).Fit(prf: PipelineRuns.Prf).Fit.Curve;
        var result = saturating.Fit(prf: PipelineRuns.Prf);

        var curve = result.Fit.Curve;
        Assert.Equal(1, curve.Flux[..Onset].Mean() / plain.Flux[..Onset].Mean(), 0.01);
        Assert.InRange(curve.Flux[..Onset].Std() / plain.Flux[..Onset].Std(), 0, 1.15);
        Assert.Equal(1, curve.Sky[..Onset].Mean() / plain.Sky[..Onset].Mean(), 0.02);
        Assert.Equal(1, curve.Sky[Onset..].Mean() / plain.Sky[Onset..].Mean(), 0.1);
        Assert.Empty(result.RowsWith(FitFlags.ScatteredLight));
        Assert.Equal(Enumerable.Range(Onset, quiet.Cadences - Onset), result.RowsWith(FitFlags.Outburst));
        Assert.Equal(1, result.Corrected!.Flux[Onset..].Mean() / nova.Truth.Skip(Onset).Average(frame => frame.Flux), wrongPrf ? 0.25 : 0.03);
    }

    [Fact]
    public void LateNova_LeavesTheEarlierFluxOfAnyStar() => Assert.All(Enumerable.Range(0, 12), seed =>
    {
        var rate = 200 * Math.Pow(1.5, seed);
        var quiet = SceneRuns.Crowd(seed, nearest: 1.2) with { Cadences = 200, Target = new(rate, 0.2, -0.3), Prf = SimulatedOptics.Prf(0.7, 0.7) };
        var nova = quiet with { Target = quiet.Target with { Variations = [new Flare(160 * quiet.CadenceDays, 1e5 / rate, 20)] } };

        Assert.Equal(1, Earlier(nova) / Earlier(quiet), 0.01);

        static double Earlier(StampScene scene) => SimulatedPixels.Of(scene).Fit(prf: PipelineRuns.Prf).Fit.Curve.Flux[..160].Mean();
    });

    [Fact]
    public void StarWithDozensOfOutbursts_IsMeasuredInAndBetweenThem()
    {
        var quiet = SceneRuns.Crowd(seed: 3, nearest: 2.5) with { Cadences = 42 * 21 };
        var outbursts = new Transit(8 * quiet.CadenceDays, 17 * quiet.CadenceDays, 0.99, 21 * quiet.CadenceDays);
        var sim = SimulatedPixels.Of(quiet with { Target = new(30_000, 0.2, -0.3, outbursts) });

        var result = sim.Fit();

        Assert.Equal(sim.Truth.Count(frame => frame.Flux > 1000), result.RowsWith(FitFlags.Outburst).Length);
        Assert.All(sim.Truth, (frame, row) => Assert.Equal(frame.Flux, result.Fit.Curve.Flux.Span[row], 40 + (0.02 * frame.Flux)));
    }
}
