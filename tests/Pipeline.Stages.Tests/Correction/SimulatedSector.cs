using Photometry.Core.Simulation;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Fitting.Scenes;

namespace Pipeline.Stages.Tests.Correction;

/// <summary>A crowded sector with drift, thermal ramps and scattered light, fitted with a PRF that is a little wrong.</summary>
internal sealed record SimulatedSector(SimulatedPixels Pixels, TargetResult Result)
{
    /// <summary>The day on which observing resumes after the gap.</summary>
    public const double Resumed = 13.2;

    public static StampScene Scene { get; } = SceneRuns.Crowd(seed: 5, nearest: 2) with
    {
        Cadences = 1150,
        Prf = SimulatedOptics.Prf(0.6, 0.6),
        Target = new(5000, 0.2, -0.3),
        Gap = new(12, 1.2),
        Pointing = new(0.003, 0.1, -0.06),
        Recovery = new(0.8, 0.03, 0.15, -0.1),
        FocusLoss = 0.5,
        FlatFieldError = 0.005,
        Sky = new(120, SlopeX: 0.003, ScatteredLight: days => 300 * Math.Exp(-Math.Abs(days - 12) / 0.5)),
    };

    /// <summary>Since the first cadence.</summary>
    public double[] Days { get; } = [.. Result.Time.ToArray().Select(time => time - Result.Time.Span[0])];

    public double[] TrueFlux { get; } = [.. Pixels.Truth.Select(frame => frame.Flux)];

    public double[] Fitted { get; } = Result.Fit.Curve.Flux.ToArray();

    public double[] Corrected { get; } = Result.Corrected!.Flux.ToArray();

    public double Noise => Result.Figures.FluxError;

    public static SimulatedSector Of(StampScene scene, PipelineSettings? settings = null)
    {
        var pixels = SimulatedPixels.Of(scene);
        return new(pixels, pixels.Fit(settings ?? new(), PipelineRuns.Prf));
    }

    /// <summary>The usual scene, with a target whose flux is multiplied by a function of the day.</summary>
    public static StampScene Varying(Func<double, double> factor, double rate = 5000) =>
        Scene with { Target = new(rate, 0.2, -0.3, new ShapedVariation(factor)) };

    /// <summary>The share of the true changes that a curve has.</summary>
    public double Kept(double[] flux) => MathNet.Numerics.Fit.Line(TrueFlux, flux).B;

    /// <summary>A curve less the true flux, once its level and its scale are fitted.</summary>
    public double[] Misses(double[] flux)
    {
        var (level, scale) = TrueFlux.Max() > TrueFlux.Min() ? MathNet.Numerics.Fit.Line(TrueFlux, flux) : (flux.Average(), 0);
        return [.. flux.Zip(TrueFlux, (found, truth) => found - level - (scale * truth))];
    }

    /// <summary>The rms of those misses' means over 12 cadences.</summary>
    public double SlowMiss(double[] flux) => Math.Sqrt(Misses(flux).Chunk(12).Average(bin => Math.Pow(bin.Average(), 2)));

    public double MeanBetween(double[] series, double start, double end) => series.Where((_, row) => Days[row] > start && Days[row] < end).Average();
}

internal sealed record ShapedVariation(Func<double, double> OfDays) : Variation
{
    public override double Factor(double days, double cadenceDays) => OfDays(days);
}
