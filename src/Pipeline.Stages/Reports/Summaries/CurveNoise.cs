using Pipeline.Stages.Comparison.Scatter;

namespace Pipeline.Stages.Reports.Summaries;

/// <summary>One curve's detrended noise over all of a target's data, in ppm. A figure that cannot be had is NaN.</summary>
/// <param name="Std">The standard deviation of single cadences.</param>
/// <param name="Robust">The same from the median absolute deviation.</param>
/// <param name="Hour">The noise of one-hour means.</param>
internal sealed record CurveNoise(double Std, double Robust, double Hour)
{
    /// <summary>From the scatter table's row for the whole span. The user's own windows have none, and their variances are pooled by count.</summary>
    public static CurveNoise Of(IReadOnlyList<ScatterRow> table, string curve)
    {
        var rows = table.Where(row => row.Curve == curve).ToList();
        if (rows.Find(row => row.Window == "all") is { } whole)
        {
            rows = [whole];
        }

        return new(Pooled(rows, row => 1e6 * row.DetrendedStd), Pooled(rows, row => row.RobustPpm), Pooled(rows, row => row.HourPpm));
    }

    private static double Pooled(List<ScatterRow> rows, Func<ScatterRow, double> figure)
    {
        double squares = 0, count = 0;
        foreach (var row in rows)
        {
            if (figure(row) is var value && double.IsFinite(value))
            {
                squares += row.Count * value * value;
                count += row.Count;
            }
        }

        return Math.Sqrt(squares / count);
    }
}
