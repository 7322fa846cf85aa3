using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Warnings;
using static Pipeline.Stages.Tests.Correction.SimulatedSector;

namespace Pipeline.Stages.Tests.Correction;

/// <summary>What neighbours, bad pixels and bad pointing do to the corrected flux.</summary>
public class DisturbanceTests
{
    [Fact]
    public void NeighboursSuperoutburst_DoesNotSwingTheTarget()
    {
        var outburst = new ShapedVariation(
            days => 1 + (500 * Math.Clamp((days - 10.5) / 0.7, 0, 1) * Math.Exp(-((days - 10.5) / 9) - (Math.Max(days - 21.5, 0) / 0.4))));

        var sector = Of(Scene with { Neighbours = [.. Scene.Neighbours, new(10, -2.5, 2.2, outburst)] });

        var means = sector.Misses(sector.Corrected).Chunk(12).Select(bin => bin.Average()).ToList();
        Assert.InRange((means.Max() - means.Min()) / sector.Noise, 0, 4);
    }

    [Fact]
    public void StepInTheBrightestPixel_IsMendedAndReported()
    {
        var sector = Of(Scene with { HotPixels = [new(4, 4, -40, FromDays: 6)] });

        Assert.InRange(Step(sector.Result.Aperture.Flux.ToArray()), -25, -10);
        Assert.InRange(Step(sector.Corrected), -1.5, 1.5);
        var warning = Assert.Single(sector.Result.Warnings, warning => warning.Code == WarningCode.PixelStep);
        Assert.Matches(@"x = 4, y = 4 changed at time 16(59\.9|60\.0)", warning.Message);

        double Step(double[] flux) => (sector.MeanBetween(flux, 7.5, 9) - sector.MeanBetween(flux, 3.5, 5)) / sector.Noise;
    }

    [Fact]
    public void StepInTheStar_IsKept_AndBlamedOnNoPixel()
    {
        var sector = Of(Varying(days => days > 6 ? 0.98 : 1));

        Assert.Equal(1, sector.Kept(sector.Corrected), 0.1);
        Assert.DoesNotContain(WarningCode.PixelStep, sector.Result.Warnings.Codes());
    }

    [Fact]
    public void CadencesOfBadPointing_AreCorrectedOneByOne()
    {
        // Jitter within a cadence blurs the star: by changing amounts for ten hours, and in twelve single cadences.
        var scene = Scene with { Target = new(100_000, 0.2, -0.3), CadenceSeconds = 120, Cadences = 3600, Gap = null, Recovery = null };
        var sector = Of(scene with { Defocus = days => Blur((int)Math.Round(720 * days)) });

        Assert.InRange(Spike(sector.Fitted), 6, 100);
        Assert.InRange(Spike(sector.Corrected) / Spike(sector.Fitted), 0, 0.2);

        static double Blur(int cadence) => cadence % 300 == 150 ? 0.01 : cadence is > 1060 and < 1340 ? 0.01 * new Random(cadence / 20).NextDouble() : 0;

        double Spike(double[] flux) => Math.Abs(Enumerable.Range(0, 12).Average(i => flux[150 + (300 * i)] - flux[149 + (300 * i)])) / sector.Noise;
    }

    [Fact]
    public void CosmicRaysAndANeighboursFlare_StayOutOfTheCorrection()
    {
        var flaring = new SimulatedStar(3000, 2.4, 0.5, new Flare(5, 1));

        var sector = Of(Scene with { Neighbours = [.. Scene.Neighbours, flaring], CosmicRaysPerFrame = 0.2, CosmicRayElectrons = 200_000 });

        var removed = sector.Fitted.Zip(sector.Corrected, (fitted, corrected) => fitted - corrected).ToArray();
        var spikes = Enumerable.Range(100, 400).Select(row => Math.Abs(removed[row] - ((removed[row - 1] + removed[row + 1]) / 2)));
        Assert.InRange(spikes.Max() / sector.Noise, 0, 3);
    }

    [Fact]
    public void CadencesThatCannotBeCorrected_AreFlagged_WithAnErrorThatCoversTheMiss()
    {
        // A neighbour's outburst hides the instrument for two days of the ramp.
        var outburst = new ShapedVariation(days => days is > Resumed + 0.2 and < Resumed + 2.2 ? 3000 : 1);

        var sector = Of(Scene with { Neighbours = [new(10, -3.5, 3.5, outburst)], Recovery = new(0.8, 0.03) });

        var (misses, errors) = (sector.Misses(sector.Corrected), sector.Result.Corrected!.FluxError.ToArray());
        var (hidden, flagged) = (sector.Result.RowsWith(FitFlags.Outburst), sector.Result.RowsWith(FitFlags.LargeCorrection));
        Assert.InRange(hidden.Length, 90, 100);
        Assert.InRange(flagged.Length, hidden.Length, hidden.Length + 20);
        Assert.All(hidden, row => Assert.Contains(row, flagged));
        Assert.All(hidden, row => Assert.InRange(Math.Abs(misses[row]) / errors[row], 0, 3));
    }
}
