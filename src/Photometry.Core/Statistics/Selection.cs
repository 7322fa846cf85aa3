using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Statistics;

/// <summary>Quickselect of floats or doubles that does not branch on the data: on noise, such a branch is mispredicted half the time.</summary>
internal static class Selection<T>
    where T : unmanaged
{
    // A store of a whole vector may pass the last value by this much.
    private const int Padding = 32;

    /// <summary>The room that <see cref="RankAndNext"/> needs for so many values.</summary>
    public static int RoomFor(int count) => 2 * (count + Padding);

    /// <summary>The value of the given zero-based rank, and the next larger (infinite if there is none). No value may be NaN.</summary>
    public static (double Value, double Next) RankAndNext(ReadOnlySpan<T> values, int rank, Span<T> room)
    {
        Span<T> low = room[..(values.Length + Padding)], high = room.Slice(low.Length, low.Length);
        var next = double.PositiveInfinity;
        var state = 0x9E3779B9u;
        while (values.Length > 2 * Lanes<T>.Count)
        {
            var pivot = Pivot(values, rank, ref state);
            var below = Partition(values, Precision.Narrowed<T>(pivot), low, high);
            if (below == 0)
            {
                // The pivot is the least value, so its copies are split off.
                var justAbove = Precision.Narrowed<T>(typeof(T) == typeof(float) ? MathF.BitIncrement((float)pivot) : Math.BitIncrement(pivot));
                below = pivot < double.PositiveInfinity ? Partition(high[..values.Length], justAbove, low, high) : values.Length;
                if (rank < below)
                {
                    return (pivot, rank + 1 < below ? pivot : Least(high[..(values.Length - below)], next));
                }
            }

            var isLow = rank < below;
            values = isLow ? low[..below] : high[..(values.Length - below)];
            next = isLow ? pivot : next;
            rank -= isLow ? 0 : below;
        }

        return AmongFew(values, rank, next, low, high);
    }

    /// <summary>
    /// Of three values, the one likeliest to leave the rank in a short part. Scattered samples keep the time linear on sorted,
    /// periodic and other ordered input.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pivot(ReadOnlySpan<T> values, int rank, ref uint state)
    {
        double a = Pick(values, ref state), b = Pick(values, ref state), c = Pick(values, ref state);
        double lesser = Arithmetic.Min(a, b), greater = Arithmetic.Max(a, b);
        return 5L * rank < values.Length ? Arithmetic.Min(lesser, c)
            : 5L * rank > 4L * values.Length ? Arithmetic.Max(greater, c)
            : Arithmetic.Max(lesser, Arithmetic.Min(greater, c));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Pick(ReadOnlySpan<T> values, ref uint state)
    {
        state = (state * 1664525) + 1013904223;
        return Precision.Widened(values[(int)(((ulong)state * (uint)values.Length) >> 32)]);
    }

    /// <summary>Copies the values below the pivot to one place and the rest to another, and counts the first. Either may be where the values are.</summary>
    private static int Partition(ReadOnlySpan<T> values, T pivot, Span<T> low, Span<T> high)
    {
        nint below = 0, at = 0, lanes = Lanes<T>.Count;

        // The last vector overlaps the one before it, and is read before any store can reach it.
        Lanes<T> pivots = Lanes<T>.All(pivot), last = Lanes<T>.Load(values, values.Length - lanes);
        for (; at + lanes < values.Length; at += lanes)
        {
            below += LanePacking.Split(Lanes<T>.Load(values, at), pivots, low.From(below), high.From(at - below));
        }

        last = Lanes<T>.Near(at + lanes - values.Length).Above(Lanes<T>.Indices).Select(Lanes<T>.Near(double.NaN), last);
        return (int)below + LanePacking.Split(last, pivots, low.From(below), high.From(at - below));
    }

    /// <summary>The answer for at most two vectors of values. The value of a rank is the greatest that has no more than so many below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Value, double Next) AmongFew(ReadOnlySpan<T> values, int rank, double next, Span<T> low, Span<T> high)
    {
        // After a partition they lie at the start of one of the two already.
        var room = values.Overlaps(high) ? high : low;
        if (!values.Overlaps(room))
        {
            values.CopyTo(room);
        }

        Lanes<T> one = Lanes<T>.Near(1), count = Lanes<T>.Near(values.Length), infinite = Lanes<T>.Near(double.PositiveInfinity);
        Lanes<T> belowLeft = default, belowRight = default;
        var left = count.Above(Lanes<T>.Indices).Select(Lanes<T>.Load(room), infinite);
        var right = count.Above(Lanes<T>.Indices + Lanes<T>.Near(Lanes<T>.Count)).Select(Lanes<T>.Load(room, Lanes<T>.Count), infinite);
        foreach (var value in values)
        {
            var all = Lanes<T>.All(value);
            belowLeft += left.Above(all) & one;
            belowRight += right.Above(all) & one;
        }

        Lanes<T> wanted = Lanes<T>.Near(rank), following = wanted + one, least = Lanes<T>.Near(double.NegativeInfinity);
        var found = belowLeft.AtMost(wanted).Select(left, least).Max(belowRight.AtMost(wanted).Select(right, least)).Greatest();
        var after = belowLeft.AtMost(following).Select(left, least).Max(belowRight.AtMost(following).Select(right, least));
        return (found, rank + 1 < values.Length ? after.Greatest() : next);
    }

    private static double Least(ReadOnlySpan<T> values, double least)
    {
        foreach (var value in values)
        {
            least = Arithmetic.Min(Precision.Widened(value), least);
        }

        return least;
    }
}
