using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>The instrument's part of a flux, at some times.</summary>
/// <param name="Days">The times, ascending.</param>
/// <param name="Values">What is to be taken off the flux, in e-/s. Its median is zero.</param>
/// <param name="Errors">Its standard error, in e-/s.</param>
/// <param name="OverFitting">See <see cref="FitScores.OverFitting"/>.</param>
/// <param name="UnderFitting">See <see cref="FitScores.UnderFitting"/>.</param>
internal sealed record SystematicsFit(double[] Days, double[] Values, double[] Errors, double OverFitting, double UnderFitting)
{
    /// <summary>
    /// Finds the linear filter of the pixels that measures the target with the least of the instrument in it. The systematics are
    /// what the fitted flux differs from that filter's by, smoothed. Null if the series is too short.
    /// </summary>
    /// <param name="fine">The pixels and the fitted flux.</param>
    /// <param name="filters">The stamp's filters.</param>
    /// <param name="fluxNoise">The fitted flux's noise in a usual cadence, in e-/s.</param>
    /// <param name="filterIsSound">False if no filter can measure the target, as when it is saturated. The fitted flux is then regressed itself.</param>
    public static SystematicsFit? Of(TimeBins fine, PixelFilters filters, double fluxNoise, bool filterIsSound)
    {
        var coarse = fine.Count < CorrectionConstants.LeastCoarseBins ? fine : fine.Coarsened();
        if (coarse.Count < CorrectionConstants.LeastCoarseBins)
        {
            return null;
        }

        var noise = filterIsSound ? filters.FluxNoise : fluxNoise;
        var instrument = filters.Instrument(coarse, noise);
        var regressors = Series(coarse, instrument);
        var variances = Variances(fine, coarse, noise);
        var process = new StellarProcess(coarse.Cells[..coarse.Count]);
        var series = Measure(coarse);
        var before = Centred(coarse.Flux, coarse.Count);
        var priorMean = MatchFittedFlux(series, before, regressors, Robust.Median(variances));
        var posterior = process.Fit(series, variances, regressors);
        if (posterior is not var (coefficients, covariance))
        {
            return null;
        }

        var fineRegressors = Series(fine, instrument);
        var difference = Centred(fine.Flux, fine.Count);
        Elementwise.AddScaled(Measure(fine), -1, difference);
        fineRegressors.Accumulate(priorMean, difference);
        fineRegressors.Accumulate(coefficients, difference);
        var values = AdaptiveSmoother.Smooth(fine.Cells.AsSpan(0, fine.Count), difference.AsSpan(0, fine.Count), fine.Weights);
        var median = Robust.Median(values);
        for (var bin = 0; bin < values.Length; bin++)
        {
            values[bin] -= median;
        }

        var after = Centred(fine.CoarseMeans(Less(fine.Flux, values), coarse), coarse.Count);
        return new(
            fine.Days[..fine.Count], values, StandardErrors(fineRegressors, covariance),
            FitScores.OverFitting(process.Periodogram(before), process.Periodogram(after), Robust.Median(variances)), FitScores.UnderFitting(after, regressors));

        double[] Measure(TimeBins bins) => Centred(filterIsSound ? Filtered(bins, filters.Flux) : bins.Flux, bins.Count);
    }

    /// <summary>
    /// Takes off a series the sum of regressors that brings it nearest to the fitted flux, and returns their coefficients. The
    /// prior is centred there, so that where the data cannot decide, what the scene model knows of drift and focus stands.
    /// </summary>
    private static double[] MatchFittedFlux(double[] series, double[] fitted, RowMatrix regressors, double variance)
    {
        var normal = new RowMatrix(regressors.Rows, regressors.Rows);
        regressors.Gram(regressors.Rows, normal);
        for (var row = 0; row < normal.Rows; row++)
        {
            normal[row][row] += variance;
        }

        var factor = new InverseFactor(normal.Rows);
        var scores = new double[normal.Stride];
        var coefficients = new double[normal.Stride];
        regressors.Project(Less(series, fitted), scores.AsSpan(0, normal.Rows));
        if (factor.TryFactor(normal, normal.Rows))
        {
            factor.Solve(scores, coefficients);
        }

        regressors.Accumulate(Array.ConvertAll(coefficients[..normal.Rows], value => -value), series);
        return coefficients[..normal.Rows];
    }

    /// <summary>Each coarse bin's noise. One that is only partly filled also samples the star's variation within a bin.</summary>
    private static double[] Variances(TimeBins fine, TimeBins coarse, double noise)
    {
        var squares = fine.CoarseMeans(Array.ConvertAll(fine.Flux, flux => flux * flux), coarse);
        var within = Robust.Median(Less(squares, Array.ConvertAll(coarse.Flux[..coarse.Count], flux => flux * flux)));
        var weights = coarse.Weights[..coarse.Count];
        var full = Robust.Median(weights);
        return Array.ConvertAll(weights, weight => (noise * noise / weight) + (Math.Max(within, 0) * Math.Pow(Math.Max(1 - (weight / full), 0), 2)));
    }

    /// <summary>One series less another, as long as the second.</summary>
    private static double[] Less(double[] series, double[] other)
    {
        var difference = new double[other.Length];
        for (var i = 0; i < difference.Length; i++)
        {
            difference[i] = series[i] - other[i];
        }

        return difference;
    }

    private static double[] Filtered(TimeBins bins, ReadOnlySpan<double> filter)
    {
        var series = new double[bins.Count];
        bins.Images.Project(filter, series);
        return series;
    }

    /// <summary>Each filter's series, centred, in a row.</summary>
    private static RowMatrix Series(TimeBins bins, RowMatrix filters)
    {
        var series = new RowMatrix(filters.Rows, bins.Count);
        Span<double> outputs = stackalloc double[filters.Rows];
        for (var bin = 0; bin < bins.Count; bin++)
        {
            filters.Project(bins.Images[bin], outputs);
            for (var row = 0; row < outputs.Length; row++)
            {
                series[row][bin] = outputs[row];
            }
        }

        for (var row = 0; row < filters.Rows; row++)
        {
            Centred(series[row], bins.Count).CopyTo(series[row]);
        }

        return series;
    }

    /// <summary>The first values less their mean, padded.</summary>
    private static double[] Centred(ReadOnlySpan<double> values, int count)
    {
        var centred = new double[RowMatrix.Padded(count)];
        values[..count].CopyTo(centred);
        var mean = Elementwise.Sum(centred) / count;
        for (var i = 0; i < count; i++)
        {
            centred[i] -= mean;
        }

        return centred;
    }

    private static double[] StandardErrors(RowMatrix regressors, RowMatrix covariance)
    {
        var variances = new double[regressors.Stride];
        var product = new double[regressors.Stride];
        for (var row = 0; row < regressors.Rows; row++)
        {
            Array.Clear(product);
            regressors.Accumulate(covariance[row][..regressors.Rows], product);
            Elementwise.MultiplyAdd(regressors[row], product, variances);
        }

        return Array.ConvertAll(variances[..regressors.Columns], variance => Math.Sqrt(Math.Max(variance, 0)));
    }
}
