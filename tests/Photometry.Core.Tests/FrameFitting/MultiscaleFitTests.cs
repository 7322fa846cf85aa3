using MathNet.Numerics.Statistics;
using Photometry.Core.Estimation;
using Photometry.Core.FrameFitting;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.FrameFitting;

public class MultiscaleFitTests
{
    [Theory]
    [InlineData(60)]
    [InlineData(400)]
    [InlineData(900)]
    public void VaryingStarBesideAnother_FollowsTheTruthWithinItsErrors_WithNoneOneOrTwoLevelsOfBins(int cadences)
    {
        var target = new SimulatedStar(5000, 0.2, -0.3, new Oscillation(0.4, 0.05), new Flare(0.5, 0.5));
        var scene = SimulatedStamp.Usual with { Cadences = cadences, Target = target, Neighbours = [new(4000, 2.5, 1)], Pointing = new(0.01, 0.1, -0.06) };
        var stamp = SimulatedStamp.Of(scene);
        var fit = stamp.Detect();
        using var binned = BinnedFrames.Of(stamp.Series, scene.Noise);
        var misses = new List<(double Flux, double Error)>();

        new MultiscaleFit(stamp.Stack, fit, new(fit, followPointing: true), JointEstimator.MaximumLikelihood, measureAll: false, cadences).Run(
            stamp.Series, binned, (frame, one) => misses.Add((one.State.Terms[Term.Flux] - stamp.Truth[frame].Flux, Math.Sqrt(one.FluxVariance))));

        // The errors are those from cadence to cadence. What the drift leaves is for the correction of systematics.
        Assert.Equal(cadences, misses.Count);
        Assert.InRange(misses.Zip(misses.Skip(1), (a, b) => (b.Flux - a.Flux) / double.Hypot(a.Error, b.Error)).StandardDeviation(), 0.8, 1.2);
        Assert.InRange(misses.Select(miss => miss.Flux).StandardDeviation(), 0, 0.002 * target.Rate);
    }
}
