using Photometry.Core.Simd;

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
        using var scratch = new Scratch<double>(RoomFor(values.Length));
        return QuantileOfFinite(Finite(values, scratch.Span), share, scratch.Span[values.Length..]);
    }

    /// <summary>The median absolute deviation from the median, scaled to a normal distribution's standard deviation.</summary>
    public static double Spread(ReadOnlySpan<double> values) => MedianAndSpread(values).Spread;

    /// <summary>The median and the <see cref="Spread"/> together.</summary>
    public static (double Median, double Spread) MedianAndSpread(ReadOnlySpan<double> values)
    {
        using var scratch = new Scratch<double>(RoomFor(values.Length));
        var (median, deviation) = MedianAndDeviationOfFinite(Finite(values, scratch.Span), scratch.Span);
        return (median, SigmaPerMad * deviation);
    }

    /// <summary>The room that the next two methods need for so many values.</summary>
    public static int RoomFor(int count) => count + Selection<float>.RoomFor(count);

    /// <summary>The median and the unscaled median absolute deviation of values that are all finite. They may lie at the start of the room.</summary>
    public static (double Median, double Deviation) MedianAndDeviationOfFinite<T>(ReadOnlySpan<T> values, Span<T> room)
        where T : unmanaged
    {
        Span<T> deviations = room[..values.Length], rest = room[values.Length..];
        var median = QuantileOfFinite(values, 0.5, rest);
        var centre = Precision.Narrowed<T>(median);
        var at = 0;
        for (; at + Lanes<T>.Count <= values.Length; at += Lanes<T>.Count)
        {
            (Lanes<T>.Load(values, at) - Lanes<T>.All(centre)).Abs().Store(deviations, at);
        }

        for (; at < values.Length; at++)
        {
            deviations[at] = Precision.Narrowed<T>(Math.Abs(Precision.Widened(values[at]) - Precision.Widened(centre)));
        }

        return (median, QuantileOfFinite(deviations, 0.5, rest));
    }

    /// <summary>A quantile of values that are all finite.</summary>
    public static double QuantileOfFinite<T>(ReadOnlySpan<T> values, double share, Span<T> room)
        where T : unmanaged
    {
        if (values.IsEmpty)
        {
            return double.NaN;
        }

        var position = share * (values.Length - 1);
        var rank = (int)position;
        var (lower, upper) = Selection<T>.RankAndNext(values, rank, room);
        return position == rank ? lower : lower + ((position - rank) * (upper - lower));
    }

    /// <summary>The finite values: all of them where they lie, or some of them copied to a buffer.</summary>
    public static ReadOnlySpan<T> Finite<T>(ReadOnlySpan<T> values, Span<T> buffer)
        where T : unmanaged
    {
        var count = 0;
        while (count + Lanes<T>.Count <= values.Length && !(~Lanes<T>.Load(values, count).IsFinite()).Any())
        {
            count += Lanes<T>.Count;
        }

        while (count < values.Length && double.IsFinite(Precision.Widened(values[count])))
        {
            count++;
        }

        if (count == values.Length)
        {
            return values;
        }

        values[..count].CopyTo(buffer);
        foreach (var value in values[count..])
        {
            buffer[count] = value;
            count += double.IsFinite(Precision.Widened(value)) ? 1 : 0;
        }

        return buffer[..count];
    }
}
