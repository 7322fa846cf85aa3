using Photometry.Core.FrameFitting;
using Photometry.Core.Simulation;
using Photometry.Core.Variability;

namespace Photometry.Core.Tests.Variability;

public class VariableSearchTests
{
    private static readonly StampScene Drifting = SimulatedStamp.Usual with { Pointing = new(0.01, 0.1, -0.06) };

    [Theory]
    [InlineData(1.3, 0.4)]
    [InlineData(-3.1, 2.2)]
    public void FaintNeighbourThatVaries_IsPlaced(double dx, double dy)
    {
        var neighbour = new SimulatedStar(150, dx, dy, new Oscillation(0.2, 0.3));

        var sources = Search(Drifting with { Neighbours = [neighbour] });

        Assert.InRange(Assert.Single(sources.Neighbours).Position.DistanceTo(Drifting.PositionOf(neighbour)), 0, 0.15);
    }

    [Fact]
    public void TargetThatVaries_IsNoNeighbour()
    {
        var sources = Search(Drifting with { Target = Drifting.Target with { Variations = [new Oscillation(0.2, 0.01)] } });

        Assert.Empty(sources.Neighbours);
        Assert.InRange(sources.AtTarget!.Position.DistanceTo(Drifting.PositionOf(Drifting.Target)), 0, 0.15);
    }

    [Fact]
    public void DriftAndCosmicRays_AreNoSource() => Assert.Empty(Search(Drifting with { Neighbours = [new(9000, 3, 1)], CosmicRaysPerFrame = 0.2 }).Neighbours);

    private static VariableSources Search(StampScene scene)
    {
        var stamp = SimulatedStamp.Of(scene);
        using var binned = BinnedFrames.Of(stamp.Series, scene.Noise);
        return VariableSearch.Run(stamp.Series, binned, stamp.Detect());
    }
}
