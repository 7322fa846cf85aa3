using System.Numerics;
using Photometry.Core.Statistics;

namespace Photometry.Core.Smoothing;

/// <summary>The radix-2 fast Fourier transform. Math.NET's starts threads of its own, and would be compiled during every run.</summary>
internal static class FourierTransform
{
    /// <summary>Replaces x by X(k) = Σ x(t) exp(−2πi k t / n). The length n is a power of two.</summary>
    public static void Forward(Span<Complex> values)
    {
        var n = values.Length;
        for (int i = 1, reversed = 0; i < n; i++)
        {
            // Adds one to a number whose bits are in reverse order.
            reversed ^= n - (n >> (BitOperations.TrailingZeroCount(i) + 1));
            if (i < reversed)
            {
                (values[i], values[reversed]) = (values[reversed], values[i]);
            }
        }

        using var scratch = new Scratch<Complex>(Math.Max(1, n / 2));
        var turns = scratch.Span;
        turns[0] = Complex.One;
        for (var half = 1; half < n; half *= 2)
        {
            // The last stage's turns become this one's even ones.
            var step = Complex.FromPolarCoordinates(1, -Math.PI / half);
            for (var k = (half / 2) - 1; k >= 0; k--)
            {
                turns[(2 * k) + 1] = turns[k] * step;
                turns[2 * k] = turns[k];
            }

            for (var start = 0; start < n; start += 2 * half)
            {
                var even = values.Slice(start, half);
                var odd = values.Slice(start + half, half);
                for (var k = 0; k < even.Length; k++)
                {
                    var turned = odd[k] * turns[k];
                    odd[k] = even[k] - turned;
                    even[k] += turned;
                }
            }
        }
    }
}
