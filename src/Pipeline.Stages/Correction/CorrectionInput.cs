using Photometry.Core.Algebra;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Photometry.Core.Systematics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Saturation;

namespace Pipeline.Stages.Correction;

/// <summary>Chooses the pixels, cadences and sources from which the systematics are found.</summary>
internal static class CorrectionInput
{
    // In days. In less time a star's variation cannot be told from a trend.
    private const double LeastSpan = 1;

    // The cadences whose flux errors give the usual one.
    private const int SampleSize = 512;

    /// <summary>Null if the series is too short.</summary>
    public static SystematicsFit? Fit(FitInput input, TargetFit fit, FitFlags[] flags)
    {
        var timeline = input.Timeline;
        if (timeline.Days.Span[^1] - timeline.Days.Span[0] < LeastSpan)
        {
            return null;
        }

        var saturated = fit.Diagnostics.Saturated;
        var window = input.Window;
        var median = new double[window.Shape.PixelCount];
        window.Cut(saturated ? SaturationMap.WithoutSaturatedPixels(window.Stamp, input.UsableImage().Rates.Span) : input.UsableImage().Rates.Span, median);

        var rootWeights = new double[RowMatrix.Padded(median.Length)];
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            rootWeights[pixel] = double.IsFinite(median[pixel]) ? 1 / Math.Sqrt(input.File.Noise.RateVariance(Math.Max(median[pixel], 1))) : 0;
        }

        var noise = Robust.Median(Array.ConvertAll(RowSample.Of(timeline.Rows.Span, SampleSize), row => fit.Curve.FluxError.Span[row]));
        var model = new StampModel(window.Shape, rootWeights, Sources(input, fit, median), fit.Stars[0].Flux, saturated);
        return noise > 0 ? SystematicsFit.Of(Series(input, fit, flags, median, noise), model) : null;
    }

    /// <summary>The image of the target and of each variable neighbour. A saturated star's is all the light above the sky.</summary>
    private static List<double[]> Sources(FitInput input, TargetFit fit, double[] median)
    {
        var window = input.Window;
        var target = new double[median.Length];
        if (fit.Diagnostics.Saturated)
        {
            var sky = MedianImage.DarkLevel(median);
            return [Array.ConvertAll(median, rate => (rate - sky) / fit.Stars[0].Flux)];
        }

        window.Cut(fit.TargetShares.Span, target);
        List<double[]> sources = [target];
        foreach (var star in fit.Stars.Skip(1).Where(star => star.Variable))
        {
            sources.Add(new double[median.Length]);
            input.Prf.Render(window.Shape, window.FromStamp(star.Position), sources[^1]);
        }

        return sources;
    }

    /// <summary>Gives each frame its flux, its weight and its uses.</summary>
    private static StampSeries Series(FitInput input, TargetFit fit, FitFlags[] flags, double[] median, double usualError)
    {
        var timeline = input.Timeline;
        ReadOnlySpan<double> fitted = fit.Curve.Flux.Span, errors = fit.Curve.FluxError.Span, days = timeline.Days.Span;
        var rows = timeline.Rows.Span;
        var (flux, weights, uses) = (new double[rows.Length], new double[rows.Length], new FrameUse[rows.Length]);
        var excluded = fit.Diagnostics.Saturated ? FitFlags.None : FitFlags.Saturated;
        var clean = 0;
        for (var frame = 0; frame < rows.Length; frame++)
        {
            var row = rows[frame];
            flux[frame] = fitted[row];
            if ((flags[row] & excluded) == 0 && double.IsFinite(fitted[row]) && errors[row] > 0)
            {
                weights[frame] = usualError * usualError / (errors[row] * errors[row]);
                if ((flags[row] & FitFlags.Outburst) != 0)
                {
                    uses[frame] = FrameUse.Outburst;
                }
                else if ((flags[row] & (FitFlags.PixelRejected | FitFlags.MissingPixels)) == 0)
                {
                    uses[frame] = FrameUse.Binned | FrameUse.Clean;
                    clean++;
                }
            }
        }

        // A cosmic ray that the fit left out is still in the pixels. If most cadences have one, they must serve all the same.
        for (var frame = 0; 2 * clean < rows.Length && frame < rows.Length; frame++)
        {
            uses[frame] |= weights[frame] > 0 && uses[frame] != FrameUse.Outburst ? FrameUse.Binned : FrameUse.None;
        }

        foreach (var transit in input.Settings.Detrend.Transits)
        {
            for (var frame = 0; frame < rows.Length; frame++)
            {
                uses[frame] |= transit.Covers(days[frame]) ? FrameUse.Masked : FrameUse.None;
            }
        }

        return new(new FrameSeries(input.WindowCube, timeline.Rows, timeline.Days, timeline.CadenceDays), median, flux, weights, uses, usualError);
    }
}
