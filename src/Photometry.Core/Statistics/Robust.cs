namespace Photometry.Core.Statistics;

/// <summary>Order statistics in linear time. NaN and infinite values are ignored; with none left the answer is NaN.</summary>
internal static class Robust
{
    /// <summary>A normal distribution's standard deviation over its median absolute deviation.</summary>
    public const double SigmaPerMad = 1.482602218505602;

    /// <summary>Whether any value is left to take a statistic of.</summary>
    public static bool AnyFinite(ReadOnlySpan<double> values)
    {
        foreach (var value in values)
        {
            if (double.IsFinite(value))
            {
                return true;
            }
        }

        return false;
    }

    public static double Median(ReadOnlySpan<double> values) => Quantile(values, 0.5);

    /// <summary>The value below which a share of the values lie, interpolated linearly between neighbours as numpy does.</summary>
    public static double Quantile(ReadOnlySpan<double> values, double share)
    {
        using var scratch = new Scratch<double>(values.Length);
        return QuantileInPlace(CopyFinite(values, scratch.Span), share);
    }

    /// <summary>The median absolute deviation from the median, scaled to a normal distribution's standard deviation.</summary>
    public static double Spread(ReadOnlySpan<double> values) => MedianAndSpread(values).Spread;

    /// <summary>The median and the <see cref="Spread"/> together.</summary>
    public static (double Median, double Spread) MedianAndSpread(ReadOnlySpan<double> values)
    {
        using var scratch = new Scratch<double>(values.Length);
        var (median, deviation) = MedianAndDeviationInPlace(CopyFinite(values, scratch.Span));
        return (median, SigmaPerMad * deviation);
    }

    /// <summary>The median and the unscaled median absolute deviation of values that are all finite, which are overwritten.</summary>
    public static (double Median, double Deviation) MedianAndDeviationInPlace(Span<double> values)
    {
        var median = QuantileInPlace(values, 0.5);
        foreach (ref var value in values)
        {
            value = Math.Abs(value - median);
        }

        return (median, QuantileInPlace(values, 0.5));
    }

    /// <summary>A quantile of values that are all finite, which are left in another order.</summary>
    public static double QuantileInPlace(Span<double> values, double share)
    {
        if (values.IsEmpty)
        {
            return double.NaN;
        }

        var position = share * (values.Length - 1);
        var rank = (int)position;
        var (lower, upper) = Selection.RankAndNext(values, rank);
        return position == rank ? lower : lower + ((position - rank) * (upper - lower));
    }

    private static Span<double> CopyFinite(ReadOnlySpan<double> values, Span<double> buffer)
    {
        var count = 0;
        foreach (var value in values)
        {
            buffer[count] = value;
            count += double.IsFinite(value) ? 1 : 0;
        }

        return buffer[..count];
    }
}
