using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;

namespace Pipeline.Stages.Output.Results;

/// <summary>Reduces the joint curve to its <see cref="CurveFigures"/>.</summary>
internal static class CurveSummary
{
    public static CurveFigures Of(JointCurve curve, Timeline timeline)
    {
        using var scratch = new Scratch<double>(timeline.Rows.Length);
        var flux = curve.Flux.Span;
        var count = 0;
        foreach (var row in timeline.Rows.Span)
        {
            scratch.Span[count] = flux[row];
            count += double.IsFinite(flux[row]) ? 1 : 0;
        }

        return new(
            Robust.Median(flux),
            Robust.Median(curve.FluxError.Span),
            Robust.Median(curve.Sky.Span),
            Moments.PointNoise(scratch.Span[..count]),
            Robust.Median(curve.ReducedChiSquare.Span));
    }
}
