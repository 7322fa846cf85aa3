using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests;

/// <summary>Faults that users of other TESS tools have met. Each is tried on both models.</summary>
public class PitfallTests
{
    public static TheoryData<string> Models { get; } = ["Isolated", "Scene"];

    [Theory]
    [MemberData(nameof(Models))]
    public void NaNTimeWithNoQualityFlag_IsExcludedAndCounted(string model)
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 100 }).File;
        var (time, quality) = (file.Time.ToArray(), new int[100]);
        (time[7], quality[8], quality[9]) = (double.NaN, 32, 1 << 20);

        var result = Run(file with { Time = time, Quality = quality }, With(model));

        Assert.Equal(new(98, 1, 1, 0), result.Counts);
        Assert.Equal([FitFlags.InvalidTime, FitFlags.QualityMasked, FitFlags.None], result.Flags[7..10].ToArray());
        Assert.Equal([7, 8], Enumerable.Range(0, 100).Where(row => double.IsNaN(result.Fit.Curve.Flux.Span[row])));
        Assert.Equal(quality, result.Quality.ToArray());
    }

    [Theory]
    [InlineData("Isolated", 0f)]
    [InlineData("Isolated", float.NaN)]
    [InlineData("Scene", 0f)]
    [InlineData("Scene", float.NaN)]
    public void EmptyFramesFirst_AreFlaggedAndChangeNothingElse(string model, float fill)
    {
        var whole = SimulatedPixels.Of(Star with { Cadences = 1200, Pointing = new(0.02) }).File with { ApertureBits = default };

        var without = Run(whole.WithRows([.. Enumerable.Range(36, 1164)]), With(model));
        var with = Run(whole.WithPixels((row, _, rate) => row < 36 ? fill : rate), With(model));

        Assert.Equal(Enumerable.Range(0, 36), with.RowsWith(FitFlags.EmptyFrame));
        Assert.Equal(without.Aperture.InAperture.ToArray(), with.Aperture.InAperture.ToArray());
        Assert.Equal(without.Aperture.Flux.ToArray(), with.Aperture.Flux[36..].ToArray());
        Assert.Equal(without.Fit.Curve.Flux.ToArray(), with.Fit.Curve.Flux[36..].ToArray());
        Assert.Equal(without.Flat.Flux.ToArray(), with.Flat.Flux[36..].ToArray());
    }

    [Theory]
    [InlineData("Isolated", 40)]
    [InlineData("Isolated", -40)]
    [InlineData("Isolated", -160)]
    [InlineData("Scene", 40)]
    [InlineData("Scene", -40)]
    [InlineData("Scene", -160)]
    public void ConstantAddedToEveryPixel_MovesTheSkyAndNotTheFlux(string model, float constant)
    {
        var file = SimulatedPixels.Of(Star with { Target = new(3000, 0.2, -0.3) }).File;

        var result = Run(file.WithPixels((_, _, rate) => rate + constant), With(model));

        Assert.Equal(100 + constant, result.Fit.Curve.Sky.Mean(), 0.05);
        Assert.Equal(3000, result.Fit.Curve.Flux.Mean(), 3.0);
        Assert.Equal(constant < -100, result.Warnings.Any(warning => warning.Message.Contains("errors are unreliable", StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Transit_HasTheSameDepthWithTheSkyLeftInOrTakenOut(string model)
    {
        var sim = SimulatedPixels.Of(Star with { Sky = new(900), Target = new(3000, 0, 0, new Photometry.Core.Simulation.Transit(0.5, 0.3, 0.1)) });

        foreach (var file in new[] { sim.File, sim.File.WithPixels((_, _, rate) => rate - 900) })
        {
            var result = Run(file, With(model));

            Assert.Equal(0.1, Depth(result.Fit.Curve.Flux), 0.002);
            Assert.Equal(0.1, Depth(result.Aperture.Flux), 0.002);
        }

        static double Depth(ReadOnlyMemory<double> flux) => 1 - (flux[260..460].Mean() / flux[..240].Mean());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void CutoutWithNoCadenceNumbers_IsTrackedAndPairedByTime(string model)
    {
        var sim = SimulatedPixels.Of(Star with { Pointing = new(0.01, 0.3, -0.2) });
        var file = sim.File with { Product = PixelProduct.Cutout, CadenceNumber = new int[720] };

        var result = Run(file, With(model), Reference(sim, seconds: 0));

        Assert.All(Enumerable.Range(0, 720), row =>
        {
            Assert.Equal(file.Target.X + sim.Truth[row].ShiftX, result.Fit.Curve.X.Span[row], 0.02);
            Assert.Equal(file.Target.Y + sim.Truth[row].ShiftY, result.Fit.Curve.Y.Span[row], 0.02);
        });
        Assert.Equal("time", result.Comparison!.PairedBy);
        Assert.Equal(RowLabels(720), result.Comparison.Series[0].Flux.ToArray());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void ReferenceShiftedByTwoSeconds_MatchesOnEveryCadenceNumber(string model)
    {
        var sim = SimulatedPixels.Of(Star with { Cadences = 200 });

        var result = Run(sim.File, With(model), Reference(sim, seconds: 2));

        Assert.Equal("cadence", result.Comparison!.PairedBy);
        Assert.Equal(RowLabels(200), result.Comparison.Series[0].Flux.ToArray());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void StarHalfOffTheStamp_ReturnsItsWholeFlux(string model)
    {
        var result = Run(Star with { Target = new(15_000, 5.45, 0.3) }, With(model));

        Assert.Equal(1, result.Fit.Curve.Flux.Mean() / 15_000, 0.005);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void BlankField_GivesSignedFluxAboutZeroAndIsNotNormalised(string model)
    {
        var result = Run(Star with { Target = new(0) }, With(model));

        var flux = result.Fit.Curve.Flux;
        Assert.Equal(0, flux.Mean(), 3.5 * flux.Std() / Math.Sqrt(720));
        Assert.InRange(flux.ToArray().Count(value => value < 0), 300, 420);
        Assert.All(result.Flat.Flux.ToArray().Concat(result.Flat.ApertureFlux.ToArray()), value => Assert.Equal(double.NaN, value));
        Assert.Equal(720, result.RowsWith(FitFlags.NoTrend).Length);
        result.AssertWarns("too near zero to divide by");
    }

    private static double[] RowLabels(int count) => [.. Enumerable.Range(0, count).Select(row => 10_000.0 + row)];

    private static ReferenceCurve Reference(SimulatedPixels sim, double seconds) => new(
        "reference_lc.fits", "SPOC", sim.File.Time.ToArray().Select(day => day + (seconds / 86_400)).ToArray(),
        sim.File.CadenceNumber, sim.File.Quality, [new("pdcsap", RowLabels(sim.Truth.Count))]);
}
