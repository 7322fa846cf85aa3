using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>
/// Takes the photon noise out of a regressor on the coarse grid. Noise in a regressor counts against its coefficient, so a smooth trend of the
/// star would be preferred to the instrument's true effect. A series' departures from a local line are kept as far as they locally exceed the noise.
/// </summary>
internal sealed class LocalWiener
{
    // A line takes so many bins to either side, but crosses no gap.
    private const int Reach = 5;

    // Departures whose mean square is under this many times their noise variance are dropped.
    private const double NoiseFactor = 2;

    // The rows that give each departure, and each one's neighbours' mean square over their noise.
    private readonly RowMatrix departures;
    private readonly RowMatrix pooling;

    public LocalWiener(CoarseGrid grid)
    {
        var (cells, weights, count) = (grid.Cells, grid.Weights, grid.Count);
        (departures, pooling) = (new(count, count), new(count, count));
        var precisions = new double[pooling.Stride];
        for (var i = 0; i < count; i++)
        {
            var (first, last) = (i, i);
            while (first > Math.Max(i - Reach, 0) && cells[first] - cells[first - 1] == 1)
            {
                first--;
            }

            while (last < Math.Min(i + Reach, count - 1) && cells[last + 1] - cells[last] == 1)
            {
                last++;
            }

            double total = 0, sum = 0, squares = 0, noise = 1e-12;
            for (var j = first; j <= last; j++)
            {
                (total, sum, squares) = (total + weights[j], sum + (weights[j] * (j - i)), squares + (weights[j] * (j - i) * (j - i)));
            }

            // The slope is damped a little, so that a lone point has none.
            var (mean, spread) = (sum / total, squares - (sum * sum / total) + (0.01 * total));
            for (var j = first; j <= last; j++)
            {
                var factor = departures[i][j] = (i == j ? 1 : 0) - (weights[j] * ((1 / total) - (mean * (j - i - mean) / spread)));
                noise += factor * factor / weights[j];
                pooling[i][j] = 1.0 / (last - first + 1);
            }

            precisions[i] = 1 / noise;
        }

        for (var i = 0; i < count; i++)
        {
            Elementwise.Multiply(pooling[i], precisions, pooling[i]);
        }
    }

    /// <param name="regressors">One in each row; changed in place.</param>
    /// <param name="noises">That of each in a usual cadence.</param>
    /// <param name="firstRow">Those before it are left as they are.</param>
    public void Denoise(RowMatrix regressors, double[] noises, int firstRow)
    {
        for (var row = firstRow; row < regressors.Rows; row++)
        {
            Denoise(regressors[row], noises[row]);
        }
    }

    private void Denoise(Span<double> series, double noise)
    {
        var (departure, squares, power) = (new double[series.Length], new double[series.Length], new double[pooling.Rows]);
        departures.Project(series, departure.AsSpan(0, power.Length));
        Elementwise.Multiply<double>(departure, departure, squares);
        pooling.Project(squares, power);
        for (var i = 0; i < power.Length; i++)
        {
            series[i] -= departure[i] * Math.Min(NoiseFactor * noise * noise / power[i], 1);
        }
    }
}
