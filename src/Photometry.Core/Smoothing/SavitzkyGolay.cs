using System.Runtime.CompilerServices;
using Photometry.Core.Statistics;

namespace Photometry.Core.Smoothing;

/// <summary>
/// A polynomial fitted to a fixed number of points around each point. It is fitted in time, so missing cadences do not
/// bend it; on evenly spaced times it is scipy's savgol_filter with mode "interp".
/// </summary>
internal static class SavitzkyGolay
{
    /// <summary>The highest order offered. Not far above it the normal equations lose too much precision.</summary>
    public const int MaxOrder = 5;

    private const double ClipSigmas = 5;
    private const int ClipRounds = 3;

    // The running sums are started afresh this many times in a window's length, so that their origin stays in the window.
    private const int RestartsPerWindow = 4;

    /// <summary>The filter, run again without the points that lie far from it. Those are left NaN in the trend.</summary>
    /// <param name="days">The times, ascending.</param>
    /// <param name="values">All finite.</param>
    /// <param name="window">An odd number of points.</param>
    /// <param name="order">The polynomial's order.</param>
    /// <param name="trend">Receives one entry for each value.</param>
    public static void Clipped(ReadOnlySpan<double> days, ReadOnlySpan<double> values, int window, int order, Span<double> trend)
    {
        var n = days.Length;
        using var scratch = new Scratch<double>(4 * n);
        Span<double> keptDays = scratch.Span[..n], kept = scratch.Span.Slice(n, n), smooth = scratch.Span.Slice(2 * n, n), residuals = scratch.Span[(3 * n)..];
        Filter(days, values, window, order, trend);
        for (int round = 0, before = n; round < ClipRounds; round++)
        {
            // Each round judges every point anew: a spike drags the first trend away from its sound neighbours too.
            Interpolation.FillGaps(days, trend);
            for (var i = 0; i < n; i++)
            {
                residuals[i] = values[i] - trend[i];
            }

            var (centre, spread) = Robust.MedianAndSpread(residuals);
            var count = 0;
            for (var i = 0; i < n; i++)
            {
                keptDays[count] = days[i];
                kept[count] = values[i];
                count += Math.Abs(residuals[i] - centre) <= ClipSigmas * spread ? 1 : 0;
            }

            if (count == n && before == n)
            {
                return;
            }

            Filter(keptDays[..count], kept[..count], window, order, smooth);
            for (int i = 0, at = 0; i < n; i++)
            {
                trend[i] = Math.Abs(residuals[i] - centre) <= ClipSigmas * spread ? smooth[at++] : double.NaN;
            }

            before = count;
        }
    }

    /// <summary>The plain filter. A series shorter than the window gets one polynomial, of lower order if it is very short.</summary>
    public static void Filter(ReadOnlySpan<double> days, ReadOnlySpan<double> values, int window, int order, Span<double> trend)
    {
        if (days.Length < window)
        {
            window = days.Length;
            order = Math.Min(order, days.Length / 4);
        }

        var equations = new NormalEquations(order + 1);
        Span<double> powers = stackalloc double[(2 * order) + 1], products = stackalloc double[order + 1], polynomial = stackalloc double[order + 1];
        double origin = 0, scale = 0, level = 0;
        for (int i = 0, first = -1; i < days.Length; i++)
        {
            var start = Math.Clamp(i - (window / 2), 0, days.Length - window);
            if (start != first)
            {
                if (start % ((window / RestartsPerWindow) + 1) == 0)
                {
                    var span = days[start + window - 1] - days[start];
                    origin = days[start] + (span / 2);
                    scale = span > 0 ? 2 / span : 1;
                    level = values[i];
                    powers.Clear();
                    products.Clear();
                    for (var j = start; j < start + window; j++)
                    {
                        Accumulate(powers, products, (days[j] - origin) * scale, values[j] - level, 1);
                    }
                }
                else
                {
                    Accumulate(powers, products, (days[first] - origin) * scale, values[first] - level, -1);
                    Accumulate(powers, products, (days[first + window] - origin) * scale, values[first + window] - level, 1);
                }

                first = start;
                Solve(equations, powers, products, polynomial);
            }

            var sum = 0.0;
            for (var k = order; k >= 0; k--)
            {
                sum = (sum * (days[i] - origin) * scale) + polynomial[k];
            }

            trend[i] = level + sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Span<double> powers, Span<double> products, double u, double value, double sign)
    {
        for (var k = 0; k < powers.Length; k++, sign *= u)
        {
            powers[k] += sign;
            if (k < products.Length)
            {
                products[k] += sign * value;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Solve(NormalEquations equations, Span<double> powers, Span<double> products, Span<double> polynomial)
    {
        for (var row = 0; row < products.Length; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                equations[row, column] = powers[row + column];
            }
        }

        equations.Factor();
        products.CopyTo(polynomial);
        equations.Solve(polynomial);
    }
}
