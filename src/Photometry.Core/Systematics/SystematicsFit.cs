using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>What is known of a stamp before its systematics are fitted.</summary>
/// <param name="Shape">Its size.</param>
/// <param name="RootWeights">One over each pixel's noise in a usual cadence; 0 leaves it out. Padded.</param>
/// <param name="Sources">The share of its flux that each source puts in each pixel: the target, then the variable neighbours.</param>
/// <param name="MeanFlux">The target's, in e-/s.</param>
/// <param name="Saturated">Whether no filter can measure the target. The fitted flux is then regressed itself.</param>
internal sealed record StampModel(StampShape Shape, double[] RootWeights, IReadOnlyList<double[]> Sources, double MeanFlux, bool Saturated);

/// <summary>The instrument's part of a flux.</summary>
/// <param name="Frames">Its value in each frame, whose median is about zero, and its errors.</param>
/// <param name="Noise">The flux's in a usual cadence, in e-/s.</param>
/// <param name="Size">Its rms, in e-/s.</param>
/// <param name="Ambiguity">The rms by which it could well be wrong, in e-/s: a few standard errors, or its error if the star had a large trend.</param>
/// <param name="Step">A step in one pixel, which it takes out.</param>
/// <param name="OverFitting">See <see cref="FitScores.OverFitting"/>.</param>
/// <param name="UnderFitting">See <see cref="FitScores.UnderFitting"/>.</param>
internal sealed record SystematicsFit(
    FrameCorrection Frames, double Noise, double Size, double Ambiguity, PixelStep? Step, double OverFitting, double UnderFitting)
{
    private const double AmbiguitySigmas = 2.5;

    /// <summary>Finds the filter of the pixels that measures the target with the least of the instrument. Null if the series is too short.</summary>
    public static SystematicsFit? Of(StampSeries stamp, StampModel model)
    {
        var bins = TimeBins.Of(stamp);
        if (Array.FindAll(bins.Shown, weight => weight > 0).Length < CorrectionConstants.LeastCoarseBins)
        {
            return null;
        }

        // A pixel with a step is one more source, to which the target's filter is blind.
        var step = model.Saturated ? null : PixelStep.Find(bins, model.RootWeights, model.Sources);
        var filters = PixelFilters.Of(model.Shape, model.RootWeights, step is null ? model.Sources : [.. model.Sources, OnePixel(step.Pixel, model.Shape)]);
        if (filters is null)
        {
            return null;
        }

        var instrument = new Instrument(bins, filters, model.Saturated ? stamp.Noise : null);
        var weights = WeightsOutsideEvents(bins, instrument, stamp.Noise);
        var grid = new CoarseGrid(bins.Cells, weights);
        if (grid.Count < CorrectionConstants.LeastCoarseBins)
        {
            return null;
        }

        var measured = model.Saturated ? bins.Flux : instrument.Flux;
        var (fitted, series, regressors) = (grid.Centred(bins.Flux), grid.Centred(measured), grid.Centred(instrument.Series));
        var variances = grid.Variances(bins.Flux, model.Saturated ? stamp.Noise : filters.FluxNoise);
        var prior = new CoefficientPrior(
            Less(series, fitted), regressors, instrument.Unbounded, Coarse(step?.Shapes(bins.Days) ?? []),
            Coarse(instrument.OtherSources.Take(model.Sources.Count - 1)), Robust.Median(variances));
        regressors.Accumulate(Array.ConvertAll(prior.Centre, value => -value), series);
        new LocalWiener(grid).Denoise(regressors, instrument.Widths, PixelFilters.SkyTerms);
        prior.Stretch(regressors);

        var process = new StellarProcess(grid, series, variances, regressors);
        var likelihood = process.Fit();
        Jitter.Measure(bins, weights, measured, instrument).ForEach(measurement => likelihood?.Add(prior.OfUnits(measurement)));

        // A supernova's trend is far larger than its mean flux.
        var largestTrend = (CorrectionConstants.LargestTrend * Math.Abs(model.MeanFlux)) + Moments.SampleStd(fitted.AsSpan(0, grid.Count));
        if (likelihood?.Marginal(largestTrend) is not { } posterior || likelihood.GivenTrend(largestTrend / 3) is not { } withTrend)
        {
            return null;
        }

        var (coefficients, covariance) = prior.OfCoefficients(posterior);
        var filter = new CorrectionFilter(bins, filters, instrument, coefficients, model.Saturated);
        var frames = FrameCorrection.Interpolated(stamp, bins.Days, filter.Smooth, CorrectionErrors.Of(bins.Cells, instrument.Series, covariance));
        filter.FollowFrames(stamp, frames, model.MeanFlux);

        var corrected = grid.Centred(Less(bins.Flux, filter.Smooth));
        var ambiguity = Math.Max(Distance(posterior.Mean, withTrend, regressors), AmbiguitySigmas * Distance(posterior.Mean, posterior, regressors));
        return new(
            frames, stamp.Noise, Math.Sqrt(Elementwise.Dot<double>(filter.Smooth, filter.Smooth) / bins.Count), ambiguity, step,
            FitScores.OverFitting(process.Spectrum.Periodogram(fitted), process.Spectrum.Periodogram(corrected), Robust.Median(variances)),
            FitScores.UnderFitting(corrected, regressors));

        List<double[]> Coarse(IEnumerable<double[]> fine) => [.. fine.Select(one => grid.Centred(one))];
    }

    /// <summary>The fine bins' weights in the regression: little or none in a masked transit, an eclipse, or a transit or flare that was found.</summary>
    private static double[] WeightsOutsideEvents(TimeBins bins, Instrument instrument, double noise)
    {
        var (weights, eclipsed) = (new double[bins.Count], DeepEclipses.Find(bins, instrument.Series));
        for (var bin = 0; bin < weights.Length; bin++)
        {
            weights[bin] = eclipsed[bin] ? 0 : bins.Shown[bin];
        }

        return SharpEvents.Weights(bins, weights, noise);
    }

    /// <summary>The expected rms difference between the sum of the regressors with some coefficients, and that with a posterior's.</summary>
    private static double Distance(double[] coefficients, Posterior posterior, RowMatrix regressors)
    {
        var shift = new double[regressors.Stride];
        regressors.Accumulate(Less(coefficients, posterior.Mean), shift);
        var variance = Moments.Mean(CorrectionErrors.Variances(regressors, posterior.Covariance));
        return Math.Sqrt((Elementwise.Dot<double>(shift, shift) / regressors.Columns) + variance);
    }

    private static double[] Less(double[] series, double[] other)
    {
        var difference = new double[series.Length];
        Elementwise.AddScaledDifference<double>(series, other, 1, difference);
        return difference;
    }

    private static double[] OnePixel(int pixel, StampShape shape)
    {
        var image = new double[shape.PixelCount];
        image[pixel] = 1;
        return image;
    }
}
