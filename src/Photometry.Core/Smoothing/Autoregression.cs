using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Photometry.Core.Smoothing;

/// <summary>Fits the filter that whitens an evenly sampled series with gaps, by Burg's method.</summary>
internal static class Autoregression
{
    /// <summary>Finds the filter a, with a₀ = 1, whose output Σ aₖ x(t − k) has the least power.</summary>
    /// <param name="series">About zero, and NaN in its gaps. It is longer than the filter.</param>
    /// <param name="filter">Receives the coefficients. Its length is one more than the order.</param>
    /// <param name="residuals">Receives the filter's output, NaN where the filter reaches a gap or the start.</param>
    public static void Fit(ReadOnlySpan<double> series, Span<double> filter, Span<double> residuals)
    {
        using var backward = new Scratch<double>(series.Length);
        Span<double> previous = stackalloc double[filter.Length];
        series.CopyTo(residuals);
        series.CopyTo(backward.Span);
        filter.Clear();
        filter[0] = 1;
        for (var order = 1; order < filter.Length; order++)
        {
            var reflection = Reflect(residuals[order..], backward.Span[..^order]);
            residuals[order - 1] = double.NaN;
            filter.CopyTo(previous);
            for (var k = 1; k <= order; k++)
            {
                filter[k] += reflection * previous[order - k];
            }
        }
    }

    /// <summary>Takes the forward and backward prediction errors to the next order, and returns its reflection coefficient.</summary>
    private static double Reflect(Span<double> forward, Span<double> backward)
    {
        var width = Lanes<double>.Count;
        var whole = forward.Length - (forward.Length % width);
        Lanes<double> products = default, powers = default;
        for (var i = 0; i < whole; i += width)
        {
            var f = Lanes<double>.Load(forward, i);
            var b = Lanes<double>.Load(backward, i);
            var present = (f + b).IsFinite();
            products += present & (f * b);
            powers += present & ((f * f) + (b * b));
        }

        double product = products.Sum(), power = powers.Sum();
        for (var i = whole; i < forward.Length; i++)
        {
            if (double.IsFinite(forward[i] + backward[i]))
            {
                product += forward[i] * backward[i];
                power += (forward[i] * forward[i]) + (backward[i] * backward[i]);
            }
        }

        var reflection = power > 0 ? -2 * product / power : 0;
        var reflections = Lanes<double>.All(reflection);
        for (var i = 0; i < whole; i += width)
        {
            var f = Lanes<double>.Load(forward, i);
            var b = Lanes<double>.Load(backward, i);
            (f + (b * reflections)).Store(forward, i);
            (b + (f * reflections)).Store(backward, i);
        }

        for (var i = whole; i < forward.Length; i++)
        {
            var f = forward[i];
            forward[i] += reflection * backward[i];
            backward[i] += reflection * f;
        }

        return reflection;
    }
}
