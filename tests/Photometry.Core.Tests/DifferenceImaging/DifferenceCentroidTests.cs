using Photometry.Core.DifferenceImaging;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.DifferenceImaging;

public class DifferenceCentroidTests
{
    private static readonly Transit Eclipse = new(0.7, 0.125, 0.2, 1.5);

    [Theory]
    [InlineData(0.9, 0.4)]
    [InlineData(-2.3, 1.6)]
    [InlineData(5.4, -1)]
    public void EclipseOfAFaintNeighbour_IsPlacedWithinItsErrors(double dx, double dy)
    {
        var neighbour = new SimulatedStar(300, dx, dy, Eclipse);
        var scene = SimulatedStamp.Usual with { Neighbours = [neighbour], Pointing = new(0.005, 0.1, -0.06) };
        var stamp = SimulatedStamp.Of(scene);
        var flankStart = TransitWindows.FlankStart(Eclipse.DurationDays, scene.CadenceDays);
        CadenceList inside = Cadences(days => days < Eclipse.DurationDays / 2), outside = Cadences(days => days > flankStart);
        var windows = TransitWindows.Of(inside, outside, Eclipse.PeriodDays, Eclipse.MidDays, Eclipse.DurationDays, scene.CadenceDays);

        var source = new DifferenceCentroid(new(windows, new(stamp.Series.Cube, stamp.Stack.Rates.ToArray(), scene.Noise, scene.Prf))).Fit()!;

        Assert.InRange(source.PositionError, 0, 0.25);
        Assert.InRange(source.Position.DistanceTo(scene.PositionOf(neighbour)), 0, 3 * source.PositionError);
        Assert.Equal(60, source.Depth, 3 * source.DepthError);

        CadenceList Cadences(Func<double, bool> byTimeFromMiddle)
        {
            var frames = stamp.Truth.Where(frame => byTimeFromMiddle(Math.Abs(Math.IEEERemainder(frame.Days - Eclipse.MidDays, Eclipse.PeriodDays))));
            return new([.. frames.Select(frame => frame.Cadence)], [.. frames.Select(frame => frame.Days)]);
        }
    }
}
