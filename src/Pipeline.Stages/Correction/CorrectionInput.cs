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

        var filters = PixelFilters.Of(window.Shape, rootWeights, Sources(input, fit, median));
        var noise = Robust.Median(Array.ConvertAll(RowSample.Of(timeline.Rows.Span, SampleSize), row => fit.Curve.FluxError.Span[row]));
        if (filters is null || !(noise > 0))
        {
            return null;
        }

        using var flux = new Scratch<double>(timeline.Rows.Length);
        using var weights = new Scratch<double>(timeline.Rows.Length);
        var excluded = FitFlags.Outburst | (saturated ? FitFlags.None : FitFlags.Saturated);

        // A cosmic ray that the fit left out is still in the pixels. If most cadences have one, they must serve all the same.
        if (2 * Weigh(fit.Curve, timeline, flags, excluded | FitFlags.PixelRejected | FitFlags.MissingPixels, noise, flux.Span, weights.Span) < timeline.Rows.Length)
        {
            Weigh(fit.Curve, timeline, flags, excluded, noise, flux.Span, weights.Span);
        }

        // The correction is interpolated across a masked transit, and so owes nothing to it.
        foreach (var transit in input.Settings.Detrend.Transits)
        {
            for (var frame = 0; frame < weights.Span.Length; frame++)
            {
                weights.Span[frame] = transit.Covers(timeline.Days.Span[frame]) ? 0 : weights.Span[frame];
            }
        }

        var series = new FrameSeries(input.WindowCube, timeline.Rows, timeline.Days, timeline.CadenceDays);
        var cadencesPerBin = Math.Max(Math.Round(CorrectionConstants.FineBinDays / timeline.CadenceDays), 1);
        var bins = TimeBins.Of(series, flux.Span, weights.Span, median, cadencesPerBin * timeline.CadenceDays);
        return SystematicsFit.Of(bins, filters, noise, filterIsSound: !saturated);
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

    /// <summary>Gives each frame its flux and its weight in usual cadences, and returns the number that have any.</summary>
    private static int Weigh(JointCurve curve, Timeline timeline, FitFlags[] flags, FitFlags excluded, double usualError, Span<double> flux, Span<double> weights)
    {
        ReadOnlySpan<double> fitted = curve.Flux.Span, errors = curve.FluxError.Span;
        var rows = timeline.Rows.Span;
        var count = 0;
        for (var frame = 0; frame < rows.Length; frame++)
        {
            var row = rows[frame];
            var used = (flags[row] & excluded) == 0 && double.IsFinite(fitted[row]) && errors[row] > 0;
            flux[frame] = fitted[row];
            weights[frame] = used ? usualError * usualError / (errors[row] * errors[row]) : 0;
            count += used ? 1 : 0;
        }

        return count;
    }
}
