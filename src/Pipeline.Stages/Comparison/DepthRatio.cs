using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;

namespace Pipeline.Stages.Comparison;

/// <summary>
/// How much deeper a star's transits and other variations are in one detrended curve than in another. Both curves hold the same
/// photon noise, which would bias a plain regression. So each half hour is weighted by the mean of the two beside it, which shares
/// its signal and not its noise: an instrumental variable.
/// </summary>
internal static class DepthRatio
{
    private const double BinMinutes = 30;
    private const int LeastBins = 20;

    // The signal must be this many errors strong, and this well correlated between the curves. Noise or one curve's systematics are neither.
    private const double LeastSignificance = 6;
    private const double LeastCorrelation = 0.8;

    private const double LargestRelativeError = 0.05;

    /// <summary>Ours over theirs; NaN if they share no clear signal. Each has one entry for each row, NaN where there is none.</summary>
    public static double Of(Timeline timeline, ReadOnlySpan<double> ours, ReadOnlySpan<double> theirs)
    {
        var bins = new EvenBins(timeline.Days.Span, timeline.CadenceDays, BinMinutes);
        var x = Binned(timeline, bins, ours);
        var y = Binned(timeline, bins, theirs);
        var usable = Enumerable.Range(1, Math.Max(0, bins.Count - 2)).Where(i => double.IsFinite(Beside(x, i) + Beside(y, i) + x[i] + y[i])).ToList();

        double xx = 0, xy = 0, yx = 0, yy = 0;
        foreach (var i in usable)
        {
            xx += Beside(x, i) * x[i];
            xy += Beside(x, i) * y[i];
            yx += Beside(y, i) * x[i];
            yy += Beside(y, i) * y[i];
        }

        var signal = xy + yy;
        var ratio = (xx + yx) / signal;
        double weights = 0, misfit = 0, noise = 0;
        foreach (var i in usable)
        {
            var weight = Beside(x, i) + Beside(y, i);
            weights += weight * weight;
            misfit += Math.Pow(weight * (x[i] - (ratio * y[i])), 2);
            noise += Math.Pow(y[i] - Beside(y, i), 2) / (1.5 * usable.Count);
        }

        var isClear = usable.Count >= LeastBins
            && signal > LeastSignificance * Math.Sqrt(2 * weights * noise)
            && xy > LeastCorrelation * Math.Sqrt(xx * yy)
            && Math.Sqrt(misfit) < LargestRelativeError * ratio * signal;
        return isClear ? ratio : double.NaN;
    }

    private static double Beside(double[] series, int i) => (series[i - 1] + series[i + 1]) / 2;

    private static double[] Binned(Timeline timeline, EvenBins bins, ReadOnlySpan<double> flat)
    {
        using var ordered = new Scratch<double>(timeline.Rows.Length);
        var rows = timeline.Rows.Span;
        for (var i = 0; i < rows.Length; i++)
        {
            ordered.Span[i] = flat[rows[i]];
        }

        var means = new double[bins.Count];
        bins.Average(ordered.Span, 1, means);
        return means;
    }
}
