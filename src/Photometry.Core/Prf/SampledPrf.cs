using System.Runtime.CompilerServices;
using Photometry.Core.Geometry;

namespace Photometry.Core.Prf;

/// <summary>
/// A PRF given as a square table, already integrated over a pixel, and interpolated by a cubic spline. The middle sample
/// is a pixel centred on the star, and indices rise with pixel minus star. Outside the table the PRF is exactly 0.
/// </summary>
public sealed class SampledPrf : IPixelResponse
{
    // Cubic B-spline coefficients, with a mirrored border of one before and two after each axis.
    private readonly double[] coefficients;
    private readonly int size;
    private readonly int oversampling;

    /// <summary>Makes a PRF from its table.</summary>
    /// <param name="samples">The share of the flux in one whole pixel at each offset, row after row.</param>
    /// <param name="size">The number of samples on a side; at least 4.</param>
    /// <param name="oversampling">The number of samples in a pixel's width.</param>
    /// <exception cref="ArgumentOutOfRangeException">The sizes do not agree.</exception>
    public SampledPrf(ReadOnlySpan<double> samples, int size, int oversampling)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 4);
        ArgumentOutOfRangeException.ThrowIfLessThan(oversampling, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Length, (long)size * size);
        this.size = size;
        this.oversampling = oversampling;
        coefficients = CubicSpline.PaddedCoefficients(samples, size);
    }

    /// <inheritdoc />
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Render(StampShape shape, StampPosition star, Span<double> shares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shares.Length, shape.PixelCount);
        shares.Clear();

        // Pixels are a whole number of samples apart, so all of them share one set of spline weights on each axis.
        var across = new Axis(this, star.X, shape.Width);
        var down = new Axis(this, star.Y, shape.Height);
        var stride = size + CubicSpline.Padding;
        for (var y = down.First; y <= down.Last; y++)
        {
            var top = (down.Origin + (y * oversampling)) * stride;
            for (var x = across.First; x <= across.Last; x++)
            {
                var at = top + across.Origin + (x * oversampling);
                shares[(y * shape.Width) + x] =
                    (down.Weights.W0 * Row(at, across)) + (down.Weights.W1 * Row(at + stride, across))
                    + (down.Weights.W2 * Row(at + (2 * stride), across)) + (down.Weights.W3 * Row(at + (3 * stride), across));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Row(int at, in Axis axis)
    {
        var c = coefficients.AsSpan(at, 4);
        return (axis.Weights.W0 * c[0]) + (axis.Weights.W1 * c[1]) + (axis.Weights.W2 * c[2]) + (axis.Weights.W3 * c[3]);
    }

    /// <summary>Where one axis of a stamp falls in the table: pixel 0's sample, and the pixels that the table covers.</summary>
    private readonly struct Axis
    {
        public Axis(SampledPrf prf, double star, int pixels)
        {
            var start = ((prf.size - 1) / 2.0) - (prf.oversampling * star);
            if (!(Math.Abs(start) < 1e8))
            {
                Last = -1;
                return;
            }

            Origin = (int)Math.Floor(start);
            Weights = CubicSpline.Weights(start - Origin);
            var end = start == Origin ? prf.size - 1 : prf.size - 2;
            First = Math.Max(0, (int)Math.Ceiling(-Origin / (double)prf.oversampling));
            Last = Math.Min(pixels - 1, (int)Math.Floor((end - Origin) / (double)prf.oversampling));
        }

        public int Origin { get; }

        public int First { get; }

        public int Last { get; }

        public (double W0, double W1, double W2, double W3) Weights { get; }
    }
}
