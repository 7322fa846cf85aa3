using Photometry.Core.Algebra;
using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Photometry.Core.Smoothing;

/// <summary>Tukey's biweight location in a window that slides in time (Hippke et al. 2019, AJ 158, 143).</summary>
internal static class Biweight
{
    /// <summary>A window with fewer points than this gives no estimate.</summary>
    public const int LeastPoints = 3;

    // Points further from the location than this many median absolute deviations get no weight.
    private const double Cutoff = 5;

    // In windows of up to this many points every point is a knot; longer ones have a fixed number of knots.
    private const int ExactUpTo = 64;
    private const int KnotsPerWindow = 10;

    private const int MaxIterations = 50;

    // As a share of the cutoff, so about 1e-4 of the noise.
    private const double SettledStep = 3e-5;

    // In MADs. Offsets from an origin this near the median are rounded by 2e-6 of the noise.
    private const double FurthestOrigin = 30;

    // Offsets are cut to this size, so that floats do not overflow.
    private const double Far = 1e30;

    /// <summary>
    /// Estimates the trend exactly at knots, and leaves NaN between them for <see cref="Interpolation.FillGaps"/>. The
    /// work is linear in the length of the series, whatever the window.
    /// </summary>
    /// <param name="days">The times, ascending.</param>
    /// <param name="values">All finite.</param>
    /// <param name="windowDays">The window's full width.</param>
    /// <param name="trend">Receives one entry for each value.</param>
    public static void AtKnots(ReadOnlySpan<double> days, ReadOnlySpan<double> values, double windowDays, Span<double> trend)
    {
        trend.Fill(double.NaN);
        using var scratch = new Scratch<float>(RoomFor(values.Length));
        var sorted = new SortedWindow(ExactUpTo);
        for (int knot = 0, first = 0, end = 0; knot < days.Length;)
        {
            (first, end) = Window(days, knot, windowDays, first, end);
            if (end - first > ExactUpTo)
            {
                trend[knot] = Location(values[first..end], scratch.Span);
            }
            else if (end - first >= LeastPoints)
            {
                var (median, deviation) = sorted.MoveTo(values, first, end);
                var offsets = scratch.Span[..SingleMatrix.Padded(end - first)];
                WriteOffsets(values[first..end], median, offsets);
                trend[knot] = median + Settled(offsets, 0, deviation);
            }

            knot = end - first > ExactUpTo ? LastWithin(days, knot + 1, days[knot] + (windowDays / KnotsPerWindow)) : knot + 1;
        }
    }

    /// <summary>The biweight location of finite values, from their median and with their MAD held fixed.</summary>
    /// <param name="values">At least one.</param>
    /// <param name="room">Of <see cref="RoomFor"/> their number, or more.</param>
    public static double Location(ReadOnlySpan<double> values, Span<float> room)
    {
        // Single precision serves for offsets from a value near the median. If the first one tried is far off, the median itself is taken.
        var offsets = room[..SingleMatrix.Padded(values.Length)];
        var origin = values[values.Length / 2];
        double location, deviation;
        for (var round = 1; ; round++)
        {
            WriteOffsets(values, origin, offsets);
            (location, deviation) = Robust.MedianAndDeviationOfFinite<float>(offsets[..values.Length], room[offsets.Length..]);
            if (Math.Abs(location) <= FurthestOrigin * deviation || round == 2)
            {
                break;
            }

            origin = Robust.Median(values);
        }

        return origin + Settled(offsets, location, deviation);
    }

    /// <summary>The room that <see cref="Location"/> needs for so many values.</summary>
    public static int RoomFor(int count) => SingleMatrix.Padded(count) + Robust.RoomFor(count);

    /// <summary>The location of some offsets, from their median and with their MAD held fixed.</summary>
    private static double Settled(ReadOnlySpan<float> offsets, double location, double deviation)
    {
        var reach = Cutoff * deviation;
        for (var iteration = 0; iteration < MaxIterations && reach > 1 / Far; iteration++)
        {
            var step = Step(offsets, location, 1 / reach);
            location += step * reach;
            if (Math.Abs(step) < SettledStep)
            {
                break;
            }
        }

        return location;
    }

    /// <summary>The points in a knot's window, given those in the window of the knot before it.</summary>
    private static (int First, int End) Window(ReadOnlySpan<double> days, int knot, double windowDays, int first, int end)
    {
        var earliest = days[knot] - (windowDays / 2);
        while (days[first] < earliest)
        {
            first++;
        }

        return (first, LastWithin(days, end - 1, days[knot] + (windowDays / 2)) + 1);
    }

    /// <summary>The last point that is no later than a time, or the first one given if none after it is.</summary>
    private static int LastWithin(ReadOnlySpan<double> days, int first, double latest)
    {
        while (first + 1 < days.Length && days[first + 1] <= latest)
        {
            first++;
        }

        return first;
    }

    /// <summary>The padding is so far off that it gets no weight.</summary>
    private static void WriteOffsets(ReadOnlySpan<double> values, double origin, Span<float> offsets)
    {
        var from = Lanes<double>.All(origin);
        Lanes<float> most = Lanes<float>.Near(Far), least = Lanes<float>.Near(-Far);
        var at = 0;
        for (; at + Lanes<float>.Count <= values.Length; at += Lanes<float>.Count)
        {
            var rounded = Precision.Rounded(Lanes<double>.Load(values, at) - from, Lanes<double>.Load(values, at + Lanes<double>.Count) - from);
            rounded.Min(most).Max(least).Store(offsets, at);
        }

        for (; at < offsets.Length; at++)
        {
            offsets[at] = (float)(at < values.Length ? Arithmetic.Max(Arithmetic.Min(values[at] - origin, Far), -Far) : Far);
        }
    }

    /// <summary>The move towards the location, in units of the cutoff.</summary>
    private static double Step(ReadOnlySpan<float> offsets, double location, double scale)
    {
        Lanes<float> centre = Lanes<float>.Near(location), scales = Lanes<float>.Near(scale), one = Lanes<float>.All(1), minusOne = Lanes<float>.All(-1);
        Lanes<float> pulls = default, weights = default, slopes = default;
        for (nint at = 0; at < offsets.Length; at += Lanes<float>.Count)
        {
            var u = ((Lanes<float>.Load(offsets, at) - centre) * scales).Min(one).Max(minusOne);
            var root = one - (u * u);
            pulls += root * root * u;
            weights += root * root;
            slopes += root;
        }

        var (pull, weight, slope, _) = LaneSums.Of(pulls, weights, slopes, default);

        // Newton's step, with the derivative (1 − u²)(1 − 5u²), while it is under twice the weighted mean's, which is always safe.
        return pull / Math.Max((5 * weight) - (4 * slope), 0.55 * weight);
    }
}
