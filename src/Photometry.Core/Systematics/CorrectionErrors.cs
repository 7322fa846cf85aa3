using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>What the uncertainty of the coefficients does to the correction in each fine bin.</summary>
/// <param name="Slow">Its standard error about its mean, in e-/s. It is much the same error for days together.</param>
/// <param name="Local">Its standard error against the day on either side, which distorts a transit, beyond twice its usual size; in e-/s.</param>
internal sealed record CorrectionErrors(double[] Slow, double[] Local)
{
    // In fine bins, to either side. The first mean takes the photon noise out of the instrument's series, as the smoother does for the correction.
    private const int NearReach = 3;
    private const int WideReach = 48;

    private const double UsualFactor = 2;

    /// <param name="cells">The fine bins' places.</param>
    /// <param name="regressors">The instrument's series in them.</param>
    /// <param name="covariance">That of their coefficients.</param>
    public static CorrectionErrors Of(int[] cells, RowMatrix regressors, RowMatrix covariance)
    {
        var means = RunningMeans(cells, regressors, NearReach);
        var slow = Variances(means, covariance);
        var wide = RunningMeans(cells, regressors, WideReach);
        for (var row = 0; row < means.Rows; row++)
        {
            Elementwise.AddScaled(wide[row], -1, means[row]);
        }

        var local = Variances(means, covariance);
        var usual = UsualFactor * UsualFactor * Robust.Median(local);
        return new(Array.ConvertAll(slow, Math.Sqrt), Array.ConvertAll(local, variance => Math.Sqrt(Math.Max(variance - usual, 0))));
    }

    /// <summary>The variance, at each time, of a sum of the rows whose coefficients have a given covariance.</summary>
    public static double[] Variances(RowMatrix regressors, RowMatrix covariance)
    {
        var (variances, product) = (new double[regressors.Stride], new double[regressors.Stride]);
        for (var row = 0; row < regressors.Rows; row++)
        {
            Array.Clear(product);
            regressors.Accumulate(covariance[row][..regressors.Rows], product);
            Elementwise.MultiplyAdd<double>(regressors[row], product, variances);
        }

        return Array.ConvertAll(variances[..regressors.Columns], variance => Math.Max(variance, 0));
    }

    private static RowMatrix RunningMeans(int[] cells, RowMatrix series, int reach)
    {
        var (firsts, ends, shares) = (new int[cells.Length], new int[cells.Length], new double[cells.Length]);
        for (int bin = 0, first = 0, end = 0; bin < cells.Length; bin++)
        {
            while (cells[first] < cells[bin] - reach)
            {
                first++;
            }

            while (end < cells.Length && cells[end] <= cells[bin] + reach)
            {
                end++;
            }

            (firsts[bin], ends[bin], shares[bin]) = (first, end, 1.0 / (end - first));
        }

        var (means, sums) = (new RowMatrix(series.Rows, cells.Length), new double[cells.Length + 1]);
        for (var row = 0; row < series.Rows; row++)
        {
            Span<double> values = series[row], mean = means[row];
            var sum = 0.0;
            for (var bin = 0; bin < cells.Length; bin++)
            {
                sums[bin + 1] = sum += values[bin];
            }

            for (var bin = 0; bin < cells.Length; bin++)
            {
                mean[bin] = (sums[ends[bin]] - sums[firsts[bin]]) * shares[bin];
            }
        }

        return means;
    }
}
