using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// Regresses a series y = A b + f + noise, where b has independent unit priors and the star's own variation f is a stationary
/// Gaussian process. Its power spectrum is estimated from the series, by MacKay's update smoothed over neighbouring
/// frequencies. A rotating or pulsating star so gets a narrow peak, which hides nothing of the systematics at other periods.
/// Outliers lose weight as it goes.
/// </summary>
internal sealed class StellarProcess
{
    // The first guess is white noise that turns red at this many bins' period: about two days in a sector.
    private const double KneeBins = 12;

    // The weights of a frequency's neighbours in its update: a Gaussian, one step of the grid wide.
    private static readonly double[] Smoothing = [0.135, 0.607, 1, 0.607, 0.135];

    private readonly int[] cells;
    private readonly int count;
    private readonly int lags;
    private readonly RowMatrix cosines;
    private readonly RowMatrix sines;
    private readonly RowMatrix fixedPart;
    private readonly RowMatrix matrix;
    private readonly InverseFactor factor;
    private readonly double[] power;

    // The variance of an event, such as a transit or a flare, that starts at each datum and lasts for 1, 2 or more bins.
    private readonly double[,] events;

    /// <param name="cells">Each datum's place on a regular grid, ascending from 0.</param>
    public StellarProcess(int[] cells)
    {
        this.cells = cells;
        count = cells.Length;
        lags = cells[^1] + 1;
        fixedPart = new(count, count);
        matrix = new(count, count);
        factor = new(count);
        events = new double[count, CorrectionConstants.LongestEvent];
        power = new double[RowMatrix.Padded(lags)];

        // Frequency k is (k + ½) / 2 cycles over the grid: twice as dense as the data resolve, so that f is not periodic.
        cosines = new(lags, lags);
        sines = new(lags, lags);
        var turn = new (double Sin, double Cos)[4 * lags];
        for (var i = 0; i < turn.Length; i++)
        {
            turn[i] = Math.SinCos(Math.Tau * i / turn.Length);
        }

        for (var k = 0; k < lags; k++)
        {
            Span<double> cosine = cosines[k], sine = sines[k];
            for (int lag = 0, phase = 0; lag < lags; lag++)
            {
                (sine[lag], cosine[lag]) = turn[phase];
                phase += (2 * k) + 1;
                phase -= phase >= turn.Length ? turn.Length : 0;
            }
        }
    }

    /// <summary>The posterior mean of b and its covariance; null if rounding makes the problem singular.</summary>
    /// <param name="series">y, padded.</param>
    /// <param name="variances">Each datum's noise.</param>
    /// <param name="regressors">Aᵀ: a regressor in each row, times its prior's width.</param>
    public (double[] Coefficients, RowMatrix Covariance)? Fit(double[] series, double[] variances, RowMatrix regressors)
    {
        SetFixedPart(series, variances, regressors);
        var noise = Robust.Median(variances) / lags;
        for (var k = 0; k < lags; k++)
        {
            power[k] = noise * (1 + Math.Pow(2 * lags / (KneeBins * (k + 0.5)), 2));
        }

        var weighted = new double[series.Length];
        for (var update = 0; ; update++)
        {
            if (!TryFactor())
            {
                return null;
            }

            factor.Solve(series, weighted);
            if (update == CorrectionConstants.SpectrumUpdates)
            {
                var coefficients = new double[regressors.Rows];
                regressors.Project(weighted, coefficients);
                return (coefficients, Covariance(regressors));
            }

            UpdatePower(weighted);
        }
    }

    /// <summary>The periodogram of a series on this grid, scaled so that white noise reads its variance.</summary>
    public double[] Periodogram(ReadOnlySpan<double> series)
    {
        var gridded = new double[power.Length];
        var real = new double[lags];
        var imaginary = new double[lags];
        for (var i = 0; i < count; i++)
        {
            gridded[cells[i]] = series[i];
        }

        cosines.Project(gridded, real);
        sines.Project(gridded, imaginary);
        for (var k = 0; k < lags; k++)
        {
            real[k] = ((real[k] * real[k]) + (imaginary[k] * imaginary[k])) / count;
        }

        return real;
    }

    /// <summary>A Aᵀ, a free constant, and the noise.</summary>
    private void SetFixedPart(double[] series, double[] variances, RowMatrix regressors)
    {
        var constant = 100 * (Moments.Mean(variances) + (Elementwise.Dot(series, series) / count));
        var column = new double[regressors.Rows];
        for (var i = 0; i < count; i++)
        {
            for (var j = 0; j < column.Length; j++)
            {
                column[j] = regressors[j][i];
            }

            var row = fixedPart[i];
            row[..count].Fill(constant);
            regressors.Accumulate(column, row);
            row[i] += variances[i] + (1e-11 * row[i]);
        }
    }

    private bool TryFactor()
    {
        var autocovariance = new double[power.Length];
        cosines.Accumulate(power.AsSpan(0, lags), autocovariance);
        for (var i = 0; i < count; i++)
        {
            Span<double> row = matrix[i], given = fixedPart[i];
            for (var j = i; j < count; j++)
            {
                row[j] = given[j] + autocovariance[cells[j] - cells[i]];
            }
        }

        for (var first = 0; first < count; first++)
        {
            for (var length = 1; length <= events.GetLength(1); length++)
            {
                for (var i = first; events[first, length - 1] > 0 && i < first + length; i++)
                {
                    for (var j = i; j < first + length; j++)
                    {
                        matrix[i][j] += events[first, length - 1];
                    }
                }
            }
        }

        return factor.TryFactor(matrix, count);
    }

    private void UpdatePower(double[] weighted)
    {
        // The power that each frequency shows in C⁻¹y, and the power that the model expects there: a trace of C⁻¹.
        factor.Invert(matrix);
        UpdateEvents(weighted);
        var byLag = new double[power.Length];
        for (var i = 0; i < count; i++)
        {
            var row = matrix[i];
            byLag[0] += row[i];
            for (var j = i + 1; j < count; j++)
            {
                byLag[cells[j] - cells[i]] += 2 * row[j];
            }
        }

        var seen = Periodogram(weighted);
        var expected = new double[lags];
        cosines.Project(byLag, expected);
        for (var k = 0; k < lags; k++)
        {
            seen[k] *= count * power[k] * power[k];
            expected[k] = Math.Max(expected[k] * power[k], 1e-12);
        }

        for (var k = 0; k < lags; k++)
        {
            double numerator = 0, denominator = 0;
            for (var step = 0; step < Smoothing.Length; step++)
            {
                var near = Math.Clamp(k + step - (Smoothing.Length / 2), 0, lags - 1);
                numerator += Smoothing[step] * seen[near];
                denominator += Smoothing[step] * expected[near];
            }

            power[k] = numerator / denominator;
        }

        for (var k = Math.Min(CorrectionConstants.FlatFrequencies, lags - 1) - 1; k >= 0; k--)
        {
            power[k] = Math.Min(power[k], power[k + 1]);
        }
    }

    /// <summary>Gives a run of bins an offset of its own, if the rest of the model misses it by too much. The matrix must hold C⁻¹.</summary>
    private void UpdateEvents(double[] weighted)
    {
        for (var first = 0; first < count; first++)
        {
            double score = 0, information = 0;
            for (var last = first; last < Math.Min(first + events.GetLength(1), count) && cells[last] - cells[first] == last - first; last++)
            {
                var row = matrix[last];
                score += weighted[last];
                information += row[last];
                for (var i = first; i < last; i++)
                {
                    information += 2 * row[i];
                }

                ref var variance = ref events[first, last - first];
                var offset = score / information;
                var noise = (1 / information) - variance;
                variance = Math.Max((offset * offset) - ((last > first ? CorrectionConstants.EventVariances : CorrectionConstants.OutlierVariances) * noise), 0);
            }
        }
    }

    /// <summary>I − AᵀC⁻¹A.</summary>
    private RowMatrix Covariance(RowMatrix regressors)
    {
        var white = new RowMatrix(regressors.Rows, count);
        for (var j = 0; j < regressors.Rows; j++)
        {
            factor.Whiten(regressors[j], white[j]);
        }

        var covariance = new RowMatrix(regressors.Rows, regressors.Rows);
        for (var j = 0; j < regressors.Rows; j++)
        {
            white.Project(white[j], covariance[j][..regressors.Rows]);
            Elementwise.Scale(covariance[j], -1, covariance[j]);
            covariance[j][j] += 1;
        }

        return covariance;
    }
}
