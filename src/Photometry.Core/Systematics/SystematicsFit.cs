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
/// <param name="Ambiguity">The rms by which it could be wrong if the star had a large trend of its own, in e-/s.</param>
/// <param name="Step">A step in one pixel, which it takes out.</param>
/// <param name="OverFitting">See <see cref="FitScores.OverFitting"/>.</param>
/// <param name="UnderFitting">See <see cref="FitScores.UnderFitting"/>.</param>
internal sealed record SystematicsFit(FrameCorrection Frames, double Noise, double Size, double Ambiguity, PixelStep? Step, double OverFitting, double UnderFitting)
{
    // The prior's width for the share of a variable neighbour's light that reaches the fitted flux.
    private const double NeighbourSpread = 0.3;

    /// <summary>
    /// Finds the linear filter of the pixels that measures the target with the least of the instrument in it. The systematics are what the fitted flux
    /// differs from that filter's by, smoothed. The star cancels in that difference, so it is known in a transit too. Null if the series is too short.
    /// </summary>
    public static SystematicsFit? Of(StampSeries stamp, StampModel model)
    {
        var bins = TimeBins.Of(stamp);
        if (Array.FindAll(bins.Shown, weight => weight > 0).Length < CorrectionConstants.LeastCoarseBins)
        {
            return null;
        }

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

        var regressors = grid.Centred(instrument.Series);
        var variances = grid.Variances(bins.Flux, model.Saturated ? stamp.Noise : filters.FluxNoise);
        var measured = model.Saturated ? bins.Flux : instrument.Flux;
        var (fitted, series) = (grid.Centred(bins.Flux), grid.Centred(measured));

        var neighbours = instrument.OtherSources.Take(model.Sources.Count - 1).Select(light => Array.ConvertAll(light, flux => NeighbourSpread * flux));
        var faults = neighbours.Concat(step?.Shapes(bins.Days) ?? []).Select(fault => grid.Centred(fault));
        var coefficients = MatchFittedFlux(Less(series, fitted), regressors, instrument.Unbounded, [.. faults], Robust.Median(variances));
        regressors.Accumulate(Array.ConvertAll(coefficients, value => -value), series);

        var wiener = new LocalWiener(grid);
        for (var row = PixelFilters.SkyTerms; row < regressors.Rows; row++)
        {
            wiener.Denoise(regressors[row], instrument.Widths[row]);
        }

        // A supernova's trend is far larger than its mean flux.
        var largestTrend = (CorrectionConstants.LargestTrend * Math.Abs(model.MeanFlux)) + Moments.SampleStd(fitted.AsSpan(0, grid.Count));
        var process = new StellarProcess(grid, series, variances, regressors);
        var likelihood = process.Fit();
        foreach (var (factors, value) in Jitter.Measure(bins, weights, measured, instrument))
        {
            likelihood?.Add(new(factors, value - Elementwise.Dot<double>(factors, coefficients)));
        }

        if (likelihood?.Marginal(largestTrend) is not { } posterior || likelihood.GivenTrend(largestTrend / 3) is not { } withTrend)
        {
            return null;
        }

        Elementwise.AddScaled<double>(posterior.Mean, 1, coefficients);
        var (filter, values) = Smoothed(bins, filters, instrument.Filter(coefficients), model.Saturated ? 0 : 1);
        var frames = FrameCorrection.Interpolated(stamp, bins.Days, values, CorrectionErrors.Of(bins.Cells, instrument.Series, posterior.Covariance));
        frames.FollowDepartures(stamp, instrument, filter, model.MeanFlux);

        var corrected = grid.Centred(Less(bins.Flux, values));
        return new(
            frames, stamp.Noise, Math.Sqrt(Elementwise.Dot<double>(values, values) / values.Length), Distance(posterior.Mean, withTrend, regressors), step,
            FitScores.OverFitting(process.Spectrum.Periodogram(fitted), process.Spectrum.Periodogram(corrected), Robust.Median(variances)),
            FitScores.UnderFitting(corrected, regressors));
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

    /// <summary>
    /// The coefficients that bring the filter's flux nearest to the fitted flux. The prior is centred there, so that where the data cannot decide,
    /// what the scene model knows of drift and focus stands.
    /// </summary>
    /// <param name="difference">The filter's flux less the fitted flux.</param>
    /// <param name="regressors">The instrument's series.</param>
    /// <param name="widths">Their priors' widths.</param>
    /// <param name="faults">Series with unit priors that the fitted flux may hold, and that are not to be copied from it.</param>
    /// <param name="noise">A bin's variance.</param>
    private static double[] MatchFittedFlux(double[] difference, RowMatrix regressors, double[] widths, double[][] faults, double noise)
    {
        var terms = new RowMatrix(regressors.Rows + faults.Length, regressors.Columns);
        for (var row = 0; row < terms.Rows; row++)
        {
            Elementwise.Scale(row < widths.Length ? regressors[row] : faults[row - widths.Length], row < widths.Length ? widths[row] : 1, terms[row]);
        }

        var (normal, factor) = (new RowMatrix(terms.Rows, terms.Rows), new InverseFactor(terms.Rows));
        var (scores, solution) = (new double[normal.Stride], new double[normal.Stride]);
        terms.Project(difference, scores.AsSpan(0, terms.Rows));
        var misfit = 0.0;
        for (var pass = 0; pass < 3; pass++)
        {
            // What does not match is slow, so it does not average out over the bins: its whole sum of squares counts as one bin's noise.
            terms.Gram(terms.Rows, normal);
            for (var row = 0; row < normal.Rows; row++)
            {
                normal[row][row] += noise + misfit;
            }

            if (factor.TryFactor(normal, normal.Rows))
            {
                factor.Solve(scores, solution);
            }

            var missed = Array.ConvertAll(difference, value => -value);
            terms.Accumulate(solution.AsSpan(0, terms.Rows), missed);
            misfit = Elementwise.Dot<double>(missed, missed);
        }

        var coefficients = new double[widths.Length];
        Elementwise.Multiply<double>(widths, solution.AsSpan(0, widths.Length), coefficients);
        return coefficients;
    }

    /// <summary>The target's filter, if it has one, less the instrument's; and the correction that it gives in the fine bins.</summary>
    private static (CorrectionFilter Filter, double[] Values) Smoothed(TimeBins bins, PixelFilters filters, double[] ofInstrument, double fluxShare)
    {
        var white = Array.ConvertAll(ofInstrument, weight => -weight);
        Elementwise.AddScaled(filters[0], fluxShare, white.AsSpan());
        var filter = new CorrectionFilter(fluxShare, white, filters.ForRates(white));
        var rough = bins.Filtered([filter.ForRates])[0][..bins.Count];
        for (var bin = 0; bin < rough.Length; bin++)
        {
            rough[bin] = filter.Correction(bins.Flux[bin], rough[bin]);
        }

        var values = AdaptiveSmoother.Smooth(bins.Cells, rough, bins.Weights);
        var median = Robust.Median(values);
        return (filter with { Level = median }, Array.ConvertAll(values, value => value - median));
    }

    /// <summary>The expected rms difference between the sum of the regressors with some coefficients, and that with a posterior's.</summary>
    private static double Distance(double[] coefficients, Posterior posterior, RowMatrix regressors)
    {
        var shift = new double[regressors.Stride];
        regressors.Accumulate(Less(coefficients, posterior.Mean), shift);
        return Math.Sqrt((Elementwise.Dot<double>(shift, shift) / regressors.Columns) + Moments.Mean(CorrectionErrors.Variances(regressors, posterior.Covariance)));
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
