using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>A measurement of a sum of the instrument's coefficients, scaled so that its error is 1.</summary>
/// <param name="Factors">Each coefficient's factor in the sum.</param>
/// <param name="Value">What the sum was found to be.</param>
internal sealed record Measurement(double[] Factors, double Value);

/// <summary>
/// Measures the instrument's coefficients on second differences from one fine bin to the next. The pointing moves there and a slow variable
/// does not, so this holds however much the star resembles the drift.
/// </summary>
internal static class Jitter
{
    // A combination of the components is used if it varies this many times as much as their photon noise, which is allowed for.
    private const double LeastVariance = 4;
    private const int MostDirections = 4;

    // On real stamps, the flux's response to jitter and that to drift agree to about this many formal errors.
    private const double ErrorFactor = 2.5;

    // No difference counts for more than one that is this many times the median in its sum of squares.
    private const double LargestSquares = 5;

    /// <param name="bins">The times.</param>
    /// <param name="weights">Each bin's weight; 0 leaves it out.</param>
    /// <param name="flux">The series that is to be corrected, in e-/s.</param>
    /// <param name="instrument">The regressors.</param>
    public static List<Measurement> Measure(TimeBins bins, double[] weights, double[] flux, Instrument instrument)
    {
        var (samples, changes, shares) = Differences(bins, weights, flux, instrument);
        var copy = new RowMatrix(samples.Rows, samples.Columns);
        samples.CopyTo(copy);
        var directions = PrincipalComponents.Of(copy, LeastVariance * Elementwise.Dot<double>(shares, shares), MostDirections);
        var motions = new double[directions.Count][];
        for (var j = 0; j < motions.Length; j++)
        {
            samples.Project(directions[j].Direction, motions[j] = new double[samples.Rows]);
        }

        var (slopes, variance) = Regress(motions, changes, shares);
        var measurements = new List<Measurement>();
        for (var j = 0; j < motions.Length && variance > 0; j++)
        {
            var (direction, squares) = directions[j];
            var error = ErrorFactor * Math.Sqrt(variance * squares) / (squares - Elementwise.Dot<double>(shares, shares));
            var factors = new double[instrument.Series.Rows];
            for (var row = PixelFilters.SkyTerms; row < factors.Length; row++)
            {
                factors[row] = direction[row - PixelFilters.SkyTerms] * instrument.Widths[row] / error;
            }

            measurements.Add(new(factors, slopes[j] / error));
        }

        return measurements;
    }

    /// <summary>The second differences of the components and of the flux over their photon noise, each times its share; and those shares.</summary>
    private static (RowMatrix Components, double[] Flux, double[] Shares) Differences(TimeBins bins, double[] weights, double[] flux, Instrument instrument)
    {
        var count = bins.Count - 2;
        var samples = new RowMatrix(count, instrument.Series.Rows - PixelFilters.SkyTerms);
        var (scales, changes, squares, shares) = (new double[count], new double[count], new double[count], new double[count]);
        for (var i = 0; i < count; i++)
        {
            scales[i] = bins.Cells[i + 2] - bins.Cells[i] == 2 ? 1 / Math.Sqrt((1 / weights[i]) + (4 / weights[i + 1]) + (1 / weights[i + 2])) : 0;
        }

        for (var column = 0; column < samples.Columns; column++)
        {
            var series = instrument.Series[column + PixelFilters.SkyTerms];
            var perWidth = 1 / instrument.Widths[column + PixelFilters.SkyTerms];
            for (var i = 0; i < count; i++)
            {
                var sample = samples[i][column] = scales[i] * perWidth * (series[i] - (2 * series[i + 1]) + series[i + 2]);
                squares[i] += sample * sample;
            }
        }

        var largest = LargestSquares * Robust.Median(squares);
        for (var i = 0; i < count; i++)
        {
            shares[i] = squares[i] > 0 ? Math.Sqrt(Math.Min(largest / squares[i], 1)) : 0;
            changes[i] = shares[i] * scales[i] * (flux[i] - (2 * flux[i + 1]) + flux[i + 2]);
            Elementwise.Scale(samples[i], shares[i], samples[i]);
        }

        return (samples, changes, shares);
    }

    /// <summary>A robust regression that allows for the noise in the motions, and the variance of what it leaves.</summary>
    private static (double[] Slopes, double Variance) Regress(double[][] motions, double[] changes, double[] shares)
    {
        var (slopes, variance) = (new double[motions.Length], 0.0);
        var (misses, weights, weighted) = (new double[changes.Length], new double[changes.Length], new double[changes.Length]);
        for (var pass = 0; pass < 2 && motions.Length > 0; pass++)
        {
            changes.CopyTo(misses, 0);
            for (var j = 0; j < motions.Length; j++)
            {
                Elementwise.AddScaled<double>(motions[j], -slopes[j], misses);
            }

            // A difference that is left out gives NaN.
            Elementwise.Divide<double>(misses, shares, weighted);
            variance = Math.Pow(Robust.Spread(weighted), 2);
            var noise = 0.0;
            for (var i = 0; i < weights.Length; i++)
            {
                var root = 1 / (1 + (misses[i] * misses[i] / (9 * variance)));
                weights[i] = root * root;
                noise += weights[i] * shares[i] * shares[i];
            }

            var equations = new NormalEquations(motions.Length);
            for (var j = 0; j < motions.Length; j++)
            {
                Elementwise.Multiply<double>(motions[j], weights, weighted);
                slopes[j] = Elementwise.Dot<double>(weighted, changes);
                for (var k = 0; k <= j; k++)
                {
                    equations[j, k] = Elementwise.Dot<double>(weighted, motions[k]) - (j == k ? noise : 0);
                }
            }

            equations.Factor();
            equations.Solve(slopes);
        }

        return (slopes, variance);
    }
}
