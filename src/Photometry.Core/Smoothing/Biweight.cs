using System.Numerics;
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
        using var scratch = new Scratch<double>(values.Length);
        for (int knot = 0, first = 0, end = 0; knot < days.Length;)
        {
            while (days[first] < days[knot] - (windowDays / 2))
            {
                first++;
            }

            while (end < days.Length && days[end] <= days[knot] + (windowDays / 2))
            {
                end++;
            }

            if (end - first >= LeastPoints)
            {
                trend[knot] = Location(values[first..end], scratch.Span);
            }

            var reach = days[knot++] + (windowDays / KnotsPerWindow);
            while (end - first > ExactUpTo && knot + 1 < days.Length && days[knot + 1] <= reach)
            {
                knot++;
            }
        }
    }

    /// <summary>The biweight location of finite values, from their median and with their MAD held fixed.</summary>
    public static double Location(ReadOnlySpan<double> values, Span<double> scratch)
    {
        scratch = scratch[..values.Length];
        values.CopyTo(scratch);
        var (location, deviation) = Robust.MedianAndDeviationInPlace(scratch);
        var reach = Cutoff * deviation;
        for (var iteration = 0; iteration < MaxIterations && reach > 0; iteration++)
        {
            var step = Step(values, location, 1 / reach);
            location += step * reach;
            if (Math.Abs(step) < SettledStep)
            {
                break;
            }
        }

        return location;
    }

    /// <summary>The move towards the location, in units of the cutoff.</summary>
    private static double Step(ReadOnlySpan<double> values, double location, double scale)
    {
        Vector<double> pulls = default, weights = default, slopes = default;
        var i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var u = (Vector.LoadUnsafe(in values[0], (nuint)i) - new Vector<double>(location)) * scale;
            var root = Arithmetic.Max(Vector<double>.One - (u * u), Vector<double>.Zero);
            pulls += root * root * u;
            weights += root * root;
            slopes += root;
        }

        double pull = Vector.Sum(pulls), weight = Vector.Sum(weights), slope = Vector.Sum(slopes);
        for (; i < values.Length; i++)
        {
            var u = (values[i] - location) * scale;
            var root = Arithmetic.Max(1 - (u * u), 0);
            pull += root * root * u;
            weight += root * root;
            slope += root;
        }

        // Newton's step, with the derivative (1 − u²)(1 − 5u²), while it is under twice the weighted mean's, which is always safe.
        return pull / Math.Max((5 * weight) - (4 * slope), 0.55 * weight);
    }
}
