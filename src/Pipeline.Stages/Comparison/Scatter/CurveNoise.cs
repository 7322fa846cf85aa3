namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>One curve's noise over all of a target's data, in ppm of the curve's own median. A figure that cannot be obtained is NaN.</summary>
internal sealed record CurveNoise
{
    /// <summary>The standard deviation of single cadences, not detrended.</summary>
    public required double Total { get; init; }

    /// <summary>The robust scatter of single detrended cadences.</summary>
    public required double Robust { get; init; }

    /// <summary>The noise of detrended one-hour means.</summary>
    public required double Hour { get; init; }

    public required Cdpp Cdpp { get; init; }

    /// <summary><see cref="Hour"/> in ppm of the target's mean flux.</summary>
    public required double Target { get; init; }

    /// <summary>Turns the other figures into ppm of the target's mean flux.</summary>
    public required double Dilution { get; init; }

    /// <summary>The one-hour CDPP in ppm of the target's mean flux.</summary>
    public double TargetCdpp => Cdpp.OneHour * Dilution;

    /// <summary>From the scatter table's row for the whole span. The user's own windows have none, and their variances are pooled by count.</summary>
    public static CurveNoise Of(IReadOnlyList<ScatterRow> table, string curve)
    {
        var rows = table.Where(row => row.Curve == curve).ToList();
        if (rows.Find(row => row.Window == "all") is { } whole)
        {
            rows = [whole];
        }

        return new()
        {
            Total = Pooled(rows, row => 1e6 * row.ReducedStd / row.MedianFlux),
            Robust = Pooled(rows, row => row.RobustPpm),
            Hour = Pooled(rows, row => row.HourPpm),
            Cdpp = new(Pooled(rows, row => row.Cdpp.HalfHour), Pooled(rows, row => row.Cdpp.OneHour), Pooled(rows, row => row.Cdpp.TwoHours)),
            Target = Pooled(rows, row => row.TargetPpm),
            Dilution = Pooled(rows, row => row.Dilution),
        };
    }

    private static double Pooled(List<ScatterRow> rows, Func<ScatterRow, double> figure)
    {
        if (rows is [var only])
        {
            return figure(only);
        }

        double squares = 0, count = 0;
        foreach (var row in rows)
        {
            var value = figure(row);
            if (double.IsFinite(value))
            {
                squares += row.Count * value * value;
                count += row.Count;
            }
        }

        return Math.Sqrt(squares / count);
    }
}
