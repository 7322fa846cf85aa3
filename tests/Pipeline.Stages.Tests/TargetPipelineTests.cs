using CsCheck;
using Photometry.Core.Estimation;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests;

public class TargetPipelineTests
{
    [Theory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_TransitOnASpottedStar_IsMaskedAndComesBackAtItsDepth(string model)
    {
        var scene = Star with { Cadences = 2000, CadenceSeconds = 600, Target = new(15_000, 0.2, 0, new Transit(1, 0.15, 0.01, 3), new Oscillation(9, 0.01)), Pointing = new(0.02, 0.1) };

        var result = Run(scene, With(model) with { Detrend = new() { Transits = [new(3, SimulatedPixels.StartTime + 1, 0.15)] } });

        var rows = result.RowsWith(FitFlags.InTransit);
        Assert.Equal(0.01, 1 - rows.Average(row => result.Flat.Flux.Span[row]), 3e-4);
        Assert.Equal(2000 - rows.Length, result.Scatter[0].Count);
        Assert.Equal(1, result.Scatter[0].DetrendedStd / result.Flat.FluxError.Mean(), 0.15);
        Assert.Equal(1, result.Figures.PointNoise / result.Figures.FluxError, 0.1);
    }

    [Fact]
    public void Process_RowsOutOfOrder_KeepTheirOrderAndTheirValues()
    {
        var file = SimulatedPixels.Of(Star with { Pointing = new(0.02, 0.3) }).File;
        int[] rows = [.. Enumerable.Range(0, 720).Select(i => i * 7 % 720)];

        var (sorted, shuffled) = (Run(file), Run(file.WithRows(rows)));

        Assert.Equal(rows.Select(row => sorted.Flat.Flux.Span[row]), shuffled.Flat.Flux.ToArray());
        Assert.Equal(sorted.Scatter, shuffled.Scatter);
    }

    [Theory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_OneCadence_GivesAFluxAndNoTrend(string model)
    {
        var result = Run(Star with { Cadences = 1 }, With(model));

        Assert.Equal(1, result.Fit.Curve.Flux.Span[0] / 15_000, 0.01);
        Assert.Equal((FitFlags.NoTrend, double.NaN), (result.Flags.Span[0], result.Flat.Flux.Span[0]));
        result.AssertWarns("no trend");
    }

    [Fact]
    public void Process_NothingToMeasure_IsRefusedWithTheReason()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 3 }).File;

        AssertRefused(() => Run(file with { Quality = new[] { 8, 8, 8 } }), "--quality none");
        AssertRefused(() => Run(file.WithPixels((_, _, _) => 0)), "3 empty");
        AssertRefused(() => Run(file.WithPixels((_, pixel, rate) => pixel < 3 ? rate : float.NaN)), "too small");
        AssertRefused(() => Run(file with { Target = new(40, 40) }), "--target-pixel");

        static void AssertRefused(Action run, string words)
        {
            var refusal = Assert.Throws<InputException>(run);
            Assert.Equal(ProblemKind.Unmeasurable, refusal.Kind);
            Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("Isolated", 40, 400)]
    [InlineData("Scene", 40, 400)]
    [InlineData("Isolated", 1200, 30)]
    [InlineData("Scene", 1200, 100)]
    public void Process_AnyOddStamp_IsRefusedOrExplainsEveryMissingValue(string model, int mostCadences, int cases) =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 9], Gen.Int[1, mostCadences], Gen.Int).Check(draw =>
        {
            var (width, height, cadences, seed) = draw;
            var random = new Random(seed);
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var target = new SimulatedStar(Any(0, 30, 1e4, 1e6), (random.NextDouble() - 0.5) * width, (random.NextDouble() - 0.5) * height);
            var outbursts = new Transit(0, Any(5, 17, 80) * Star.CadenceDays, 0.99, Any(21, 90) * Star.CadenceDays);
            target = mostCadences > 40 && Any(false, true) ? target with { Variations = [outbursts] } : target;
            var scene = Star with { Shape = new(width, height), Cadences = cadences, Target = target, Pointing = new(Any(0, 0.5)), Noiseless = Any(false, false, true), Seed = seed };
            var (spoiled, offset) = (Any(0, 0.02, 0.6), Any(0f, -100, -1000));
            var file = SimulatedPixels.Of(scene).File.WithPixels((_, _, rate) => random.NextDouble() < spoiled ? Any(float.NaN, float.NaN, 0, -1e6f, 1e30f) : rate + offset);
            var settings = With(model) with
            {
                Prf = Any(PrfKind.Mission, PrfKind.Gaussian),
                Estimator = Any(JointEstimator.MaximumLikelihood, JointEstimator.Swls),
                Aperture = new() { Aperture = Any(ApertureChoice.Auto, ApertureChoice.Snr) },
                Detrend = new() { Method = Any(Enum.GetValues<DetrendMethod>()) },
            };

            if (Record.Exception(() => AssertExplained(Run(file, settings))) is { } and not InputException and var failure)
            {
                Assert.Fail(failure.ToString());
            }
        }, cases);

    private static void AssertExplained(Stages.Output.Results.TargetResult result)
    {
        const FitFlags NoFlux = FitFlags.QualityMasked | FitFlags.InvalidTime | FitFlags.EmptyFrame | FitFlags.FitFailed;
        for (var row = 0; row < result.Flags.Length; row++)
        {
            var flags = result.Flags.Span[row];
            Assert.Equal((flags & NoFlux) == 0, double.IsFinite(result.Fit.Curve.Flux.Span[row]));
            Assert.Equal((flags & NoFlux) == 0, result.Fit.Curve.FluxError.Span[row] > 0);
            Assert.Equal((flags & (NoFlux | FitFlags.NoTrend)) == 0, double.IsFinite(result.Flat.Flux.Span[row]));
        }
    }
}
