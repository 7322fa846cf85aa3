using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting;

public class FitScreeningTests
{
    [Theory]
    [InlineData("Isolated", 0.1)]
    [InlineData("Isolated", 0.6)]
    [InlineData("Scene", 0.1)]
    public void Flag_ScatteredLight_IsFlaggedAndItsFluxKept(string model, double untilDays)
    {
        var sim = SimulatedPixels.Of(Star with { Sky = new(100, ScatteredLight: days => days < untilDays ? 300 : 0) });

        var result = Run(sim.File, With(model));

        Assert.Equal(Enumerable.Range(0, 720).Where(row => sim.Truth[row].Sky > 200), result.RowsWith(FitFlags.ScatteredLight));
        Assert.Equal(1, result.Fit.Curve.Flux[..70].Mean() / 15_000, 0.002);
    }

    [Fact]
    public void Flag_FlareOfABrightNeighbour_IsNotScatteredLight() =>
        Assert.Empty(Run(Star with { Shape = new(15, 15), Neighbours = [new(30_000, 4, 3, new Flare(0.5, 0.5, 0.02))] }).RowsWith(FitFlags.ScatteredLight));

    [Fact]
    public void Flag_FrameThatTheModelDoesNotDescribe_IsTheOnlyPoorFit()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 2000 }).File;

        var result = Run(file.WithPixels((row, pixel, rate) => row == 300 && pixel < 11 ? rate + 20 : rate));

        Assert.Equal([300], result.RowsWith(FitFlags.PoorFit));
        Assert.True(double.IsFinite(result.Fit.Curve.Flux.Span[300]));
    }
}
