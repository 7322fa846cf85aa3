using Photometry.Core.Geometry;
using Photometry.Core.Simulation;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting.Scenes;

/// <summary>Sources that only their variation shows, and variation that is not a source.</summary>
public class VariableNeighbourTests
{
    private static readonly Transit Eclipse = new(0.6, 0.14, 0.6, 1.7);

    private static readonly StampScene Field = SceneRuns.Crowd(seed: 1, nearest: 3) with { Target = new(3000, 0.2, -0.3) };

    [Theory]
    [InlineData(1.5, 0.3)]
    [InlineData(-1.1, 1.4)]
    [InlineData(0.5, -3)]
    public void FaintEclipsingBinary_IsPlaced_AndKeptOutOfTheTarget(double dx, double dy)
    {
        var binary = new SimulatedStar(100, dx, dy, Eclipse);
        var sim = SimulatedPixels.Of(Field with { Neighbours = [.. Field.Neighbours, binary] });

        var result = sim.Fit();

        var found = Assert.Single(VariableNeighbours(result));
        Assert.InRange(found.Position.DistanceTo(Field.PositionOf(binary)), 0, 0.1);
        Assert.Equal(60, found.Amplitude, 15.0);
        Assert.Equal(result.Fit.Stars.ToList().IndexOf(found), Assert.Single(result.Fit.Neighbours).Star);
        Assert.Equal(0, 3000 * result.Fit.Curve.Flux.Depth(sim, Eclipse) / 60, 0.02);
        Assert.Equal(0, 3000 * result.Corrected!.Flux.Depth(sim, Eclipse) / 60, 0.02);
    }

    [Theory]
    [InlineData(1800, 0)]
    [InlineData(1800, 2)]
    [InlineData(120, 0.01)]
    public void OutburstOfAnUnseenStar_IsPlaced_AndKeptOutOfTheTarget(double cadenceSeconds, double decayDays)
    {
        var star = new SimulatedStar(0.001, -1.8, 0.6, new Flare(1.5, 1e6, decayDays));
        var sim = SimulatedPixels.Of(Field with { CadenceSeconds = cadenceSeconds, Cadences = cadenceSeconds < 1800 ? 4000 : 900, Neighbours = [.. Field.Neighbours, star] });

        var result = sim.Fit();

        Assert.InRange(Assert.Single(VariableNeighbours(result)).Position.DistanceTo(Field.PositionOf(star)), 0, 0.1);
        var peak = (int)Math.Round(1.5 / sim.Scene.CadenceDays);
        var flux = result.Fit.Curve.Flux;
        Assert.Equal(flux[(peak - 30)..peak].Mean(), flux.Span[peak], 20 + (2 * result.Fit.Curve.FluxError.Span[peak]));
    }

    [Fact]
    public void CataloguedBinary_KeepsItsName()
    {
        var sim = SimulatedPixels.Of(Field with { Neighbours = [new(300, 1.6, 1, Eclipse), new(2000, -3, 1)] });

        Assert.Equal(sim.Catalog[1].Name, Assert.Single(VariableNeighbours(sim.Fit(catalog: true))).Name);
    }

    [Fact]
    public void TargetsOwnEclipse_IsCentredOnIt()
    {
        var result = SimulatedPixels.Of(Field with { Target = Field.Target with { Variations = [Eclipse with { Depth = 0.05 }] } }).Fit();

        Assert.True(result.Fit.Stars[0].Variable);
        Assert.Empty(VariableNeighbours(result));
        Assert.InRange(result.Fit.Diagnostics.VariationOffset, 0, 0.1);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void BinaryTooCloseToFitApart_IsAWarning()
    {
        var result = SimulatedPixels.Of(Field with { Neighbours = [.. Field.Neighbours, new(200, 0.6, 0, Eclipse)] }).Fit();

        result.AssertWarns("is not on the target");
        Assert.Equal(new StampPosition(0.6, 0).DistanceTo(new(0.2, -0.3)), result.Fit.Diagnostics.VariationOffset, 0.1);
    }

    [Fact]
    public void DriftScatteredLightCosmicRaysAndAVariableTarget_InventNoNeighbour()
    {
        var invented = Enumerable.Range(0, 200).AsParallel().Where(seed =>
        {
            var random = new Random(seed);
            Variation variation = seed % 2 == 0
                ? new Oscillation(0.3 + (8 * random.NextDouble()), 0.2 * random.NextDouble())
                : new Transit(0.4, 0.15, 0.6 * random.NextDouble(), 1 + (3 * random.NextDouble()));
            var crowd = SceneRuns.Crowd(seed, nearest: 1.5);
            var scene = crowd with
            {
                Prf = SimulatedOptics.Prf(0.4 + (0.2 * random.NextDouble()), 0.4 + (0.2 * random.NextDouble())),
                Target = new(300 * Math.Pow(100, random.NextDouble()), random.NextDouble() - 0.5, random.NextDouble() - 0.5, variation),
                Pointing = new(0.02 * random.NextDouble(), 0.4 * (random.NextDouble() - 0.5), 0.4 * (random.NextDouble() - 0.5)),
                Recovery = new(0.8, 0.03 * random.NextDouble(), 0.2 * random.NextDouble(), -0.1),
                Sky = new(120, SlopeX: 0.004, ScatteredLight: days => 400 * Math.Exp(-days / 0.4)),
                FlatFieldError = 0.005,
                CosmicRaysPerFrame = 0.05,
            };
            return VariableNeighbours(SimulatedPixels.Of(scene).Fit(new() { Correct = false }, PipelineRuns.Prf)).Count > 0;
        }).ToList();

        Assert.True(invented.Count <= 2, $"Seeds {string.Join(' ', invented)}");
    }

    private static List<FittedStar> VariableNeighbours(TargetResult result) => [.. result.Fit.Stars.Skip(1).Where(star => star.Variable)];
}
