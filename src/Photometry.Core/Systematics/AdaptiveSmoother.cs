using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// Smooths a noisy series as much as it allows at each time: local straight lines at ever shorter scales, each adding only the
/// detail that stands above its noise (Breiman's non-negative garrote). So a steep ramp is followed, and a flat stretch costs no noise.
/// </summary>
internal static class AdaptiveSmoother
{
    // The widest line reaches this many points to either side.
    private const int WidestReach = 32;

    private const double SpikeSigmas = 4;

    /// <param name="cells">Each point's place on a regular grid, ascending.</param>
    /// <param name="values">The series.</param>
    /// <param name="weights">The points' inverse variances, up to a factor, which is measured from the series.</param>
    public static double[] Smooth(ReadOnlySpan<int> cells, ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        var precisions = Precisions(values, weights);
        var smooth = new double[values.Length];
        var sums = new Sums[values.Length + 1];
        for (int first = 0, end = 1; end <= values.Length; end++)
        {
            if (end == values.Length || cells[end] - cells[end - 1] > TimeBins.LongestGap)
            {
                for (var reach = WidestReach; reach > 0; reach /= 2)
                {
                    AddDetail(cells[first..end], values[first..end], precisions.AsSpan(first..end), reach, sums, smooth.AsSpan(first..end));
                }

                first = end;
            }
        }

        return smooth;
    }

    /// <summary>Inverse variances from the point-to-point scatter. A lone spike gets next to none.</summary>
    private static double[] Precisions(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        var steps = new double[values.Length - 1];
        for (var i = 0; i < steps.Length; i++)
        {
            steps[i] = (values[i + 1] - values[i]) / Math.Sqrt((1 / weights[i]) + (1 / weights[i + 1]));
        }

        var noise = Math.Max(Robust.Spread(steps), 1e-9);
        var precisions = new double[values.Length];
        for (var i = 0; i < values.Length; i++)
        {
            var spike = i > 0 && i < steps.Length && steps[i - 1] * steps[i] < 0 && Math.Min(Math.Abs(steps[i - 1]), Math.Abs(steps[i])) > SpikeSigmas * noise;
            precisions[i] = (spike ? 1e-4 : 1) * weights[i] / (noise * noise);
        }

        return precisions;
    }

    private static void AddDetail(ReadOnlySpan<int> cells, ReadOnlySpan<double> values, ReadOnlySpan<double> precisions, int reach, Sums[] sums, Span<double> smooth)
    {
        for (var i = 0; i < values.Length; i++)
        {
            double x = cells[i] - cells[0], w = precisions[i], y = values[i] - smooth[i];
            sums[i + 1] = new(sums[i].W + w, sums[i].X + (w * x), sums[i].XX + (w * x * x), sums[i].Y + (w * y), sums[i].XY + (w * x * y));
        }

        var threshold = reach == WidestReach ? 0 : Math.Pow(CorrectionConstants.DetailSigmas + (reach <= 2 ? 1 : 0), 2);
        for (var i = 0; i < values.Length; i++)
        {
            Sums from = sums[Math.Max(i - reach, 0)], to = sums[Math.Min(i + reach + 1, values.Length)];
            var weight = to.W - from.W;
            var (meanX, meanY) = ((to.X - from.X) / weight, (to.Y - from.Y) / weight);

            // The slope is damped a little, so that a lone point has none.
            var spread = to.XX - from.XX - (weight * meanX * meanX) + (0.01 * weight);
            var offset = cells[i] - cells[0] - meanX;
            var detail = meanY + (offset * (to.XY - from.XY - (weight * meanX * meanY)) / spread);
            var noise = threshold * ((1 / weight) + (offset * offset / spread));
            smooth[i] += detail * detail > noise ? detail - (noise / detail) : 0;
        }
    }

    /// <summary>Running weighted sums for a straight line.</summary>
    private readonly record struct Sums(double W, double X, double XX, double Y, double XY);
}
