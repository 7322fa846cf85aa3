using MathNet.Numerics.Statistics;
using Photometry.Core.Estimation;
using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting.Isolated;

public class IsolatedModelTests
{
    private static readonly PipelineSettings Header = IsolatedSettings with { Position = PositionMode.Header };

    [Theory]
    [InlineData(JointEstimator.MaximumLikelihood, 100)]
    [InlineData(JointEstimator.MaximumLikelihood, 100_000)]
    [InlineData(JointEstimator.Swls, 3000)]
    public void Fit_LoneStar_IsUnbiasedAtTheBoundWithHonestErrors(JointEstimator estimator, double rate)
    {
        var fit = Run(Star with { Cadences = 3000, Target = new(rate, 0.2, -0.3) }, IsolatedSettings with { Estimator = estimator }).Fit;

        var curve = fit.Curve;
        Assert.Equal(rate, curve.Flux.Mean(), 0.1 * curve.Flux.Std());
        Assert.Equal(100, curve.Sky.Mean(), 0.03);
        Assert.Equal(1, curve.Flux.Std() / curve.FluxError.Mean(), 0.04);
        Assert.Equal(1, curve.Sky.Std() / curve.SkyError.Mean(), 0.04);
        Assert.Equal(1, curve.Flux.Std() / fit.Diagnostics.NoiseBound, 0.04);
        Assert.Equal(1, curve.ReducedChiSquare.Mean(), 0.03);
    }

    [Fact]
    public void Fit_WcsError_IsFoundOrWithHeaderKept()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 200 }, 0.4, -0.25).File;

        var (found, kept) = (Run(file).Fit, Run(file, Header).Fit);

        Assert.InRange(found.Stars[0].Position.DistanceTo(Star.PositionOf(Star.Target)), 0, 0.002);
        Assert.Equal(1, found.Curve.Flux.Mean() / 15_000, 5e-4);
        Assert.All(kept.Curve.X.ToArray(), x => Assert.Equal(file.Target.X, x));
        Assert.All(kept.Curve.XError.ToArray(), error => Assert.Equal(double.NaN, error));
    }

    [Theory]
    [InlineData(100_000, 0.05, 0)]
    [InlineData(15_000, 0.02, 1.5)]
    [InlineData(15_000, 0.2, 0)]
    [InlineData(1000, 0.02, 0.5)]
    [InlineData(150, 0.01, 0.5)]
    public void Fit_MovingStar_StaysAtTheBound(double rate, double jitter, double drift)
    {
        var fit = Run(Star with { Cadences = 3000, Target = new(rate, 0.2, -0.3), Pointing = new(jitter, drift, -drift / 2) }).Fit;

        Assert.Equal(1, fit.Curve.Flux.Std() / fit.Curve.FluxError.Mean(), 0.05);
        Assert.Equal(rate, fit.Curve.Flux.Mean(), 0.2 * fit.Curve.Flux.Std());
    }

    [Theory]
    [InlineData(15_000)]
    [InlineData(1000)]
    public void Fit_JitteringStar_HasHonestPositionErrors(double rate)
    {
        var sim = SimulatedPixels.Of(Star with { Cadences = 2000, Target = new(rate), Pointing = new(0.02) });

        var curve = Run(sim.File).Fit.Curve;

        Assert.Equal(1, curve.X.ToArray().Select((x, row) => x - sim.Truth[row].ShiftX).StandardDeviation() / curve.XError.Mean(), 0.15);
        Assert.Equal(1, curve.Y.ToArray().Select((y, row) => y - sim.Truth[row].ShiftY).StandardDeviation() / curve.YError.Mean(), 0.15);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(20)]
    [InlineData(100)]
    public void Fit_FaintStillStar_GainsNoNoiseOrBiasFromThePositionFit(double rate)
    {
        var scene = Star with { Cadences = 1500, Target = new(rate, 0.2, -0.3) };

        var (fitted, held) = (Run(scene).Fit.Curve.Flux, Run(scene, Header).Fit.Curve.Flux);

        Assert.Equal(1, fitted.Std() / held.Std(), 0.005);
        Assert.Equal(held.Mean(), fitted.Mean(), 0.02 * held.Std());
    }

    [Fact]
    public void Fit_FaintTargetBesideABrightStar_StaysAtTheHeadersPositionAndSaysSo()
    {
        var result = Run(Star with { Cadences = 100, Target = new(300), Neighbours = [new(60_000, 2, 0.5)], Pointing = new(0.02) });

        Assert.All(result.Fit.Curve.X.ToArray(), x => Assert.Equal(5, x));
        result.AssertWarns("position was not fitted");
        result.AssertWarns("--model scene");
    }

    [Fact]
    public void Fit_OneCadenceFlareAndDeepEclipse_KeepTheirHeight()
    {
        var sim = SimulatedPixels.Of(Star with { Target = new(15_000, 0.2, -0.3, new Flare(0.2, 3), new Transit(0.6, 0.1, 0.99)), Pointing = new(0.02) });

        var curve = Run(sim.File).Fit.Curve;

        Assert.All(Enumerable.Range(0, 720), row => Assert.Equal(sim.Truth[row].Flux, curve.Flux.Span[row], 4.5 * curve.FluxError.Span[row]));
    }

    [Fact]
    public void Fit_NaNPixel_IsLeftOutOfThatCadenceAlone()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 50 }).File;
        var clean = Run(file, Header).Fit.Curve;

        var result = Run(file.WithPixels((row, pixel, rate) => row == 10 && pixel == 49 ? float.NaN : rate), Header);

        var curve = result.Fit.Curve;
        Assert.Equal([10], result.RowsWith(FitFlags.MissingPixels));
        Assert.Equal(15_000, curve.Flux.Span[10], 4 * curve.FluxError.Span[10]);
        Assert.InRange(curve.FluxError.Span[10] / clean.FluxError.Span[10], 1.1, 1.5);
        Assert.All(Enumerable.Range(11, 39), row => Assert.Equal(clean.Flux.Span[row], curve.Flux.Span[row], 0.01));
    }

    [Fact]
    public void Fit_OneWildPixel_DoesNotStopTheTracking()
    {
        var sim = SimulatedPixels.Of(Star with { Pointing = new(0.02, 0.4) });

        var curve = Run(sim.File.WithPixels((row, pixel, rate) => row == 10 && pixel == 50 ? 1e30f : rate)).Fit.Curve;

        Assert.All(Enumerable.Range(11, 709), row => Assert.Equal(15_000, curve.Flux.Span[row], 4.5 * curve.FluxError.Span[row]));
    }

    [Fact]
    public void Fit_FrameWithOnePixelLeft_FailsWithAFlagAndSparesTheRest()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 50, Pointing = new(0.02) }).File;

        var result = Run(file.WithPixels((row, pixel, rate) => pixel == 0 || (row == 10 && pixel != 49) ? float.NaN : rate));

        Assert.Equal([10], result.RowsWith(FitFlags.FitFailed | FitFlags.MissingPixels));
        Assert.Equal([10], Enumerable.Range(0, 50).Where(row => result.Flags.Span[row] != FitFlags.None || double.IsNaN(result.Fit.Curve.Flux.Span[row])));
    }
}
