using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Deblending;

public class SceneFitTests
{
    private static readonly StampScene Short = SimulatedStamp.Usual with { Cadences = 20 };

    [Fact]
    public void Detect_FindsEachNeighbour_AndTheSky()
    {
        var scene = Short with { Neighbours = [new(3000, 2.6, 1.1), new(800, -3.2, -2.4), new(20_000, -4, 3)] };

        var found = SimulatedStamp.Of(scene).Detect().Scene;

        Assert.Equal(scene.Sky.Rate, found.Sky.Level, 1.0);
        Assert.All([scene.Target, .. scene.Neighbours], star =>
        {
            var nearest = found.Stars.MinBy(other => other.Position.DistanceTo(scene.PositionOf(star)))!;
            Assert.InRange(nearest.Position.DistanceTo(scene.PositionOf(star)), 0, 0.03);
            Assert.Equal(1, nearest.Flux / star.Rate, 0.02);
        });
    }

    [Fact]
    public void Detect_LeavesAHotPixelOut_AndMakesNoStarOfIt()
    {
        var fit = SimulatedStamp.Of(Short with { HotPixels = [new(8, 6, 900)] }).Detect();

        Assert.Equal([(6 * 11) + 8], Enumerable.Range(0, 99).Where(pixel => double.IsNaN(fit.Image.Rates.Span[pixel])));
        Assert.DoesNotContain(fit.Scene.Stars.Skip(1), star => star.Flux > 50);
    }
}
