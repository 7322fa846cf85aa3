using System.Numerics;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Photometry.Core.Centroiding;

/// <summary>
/// The least-squares fit of a star's flux and shift on a sloping sky, linearised about one position. It is a fixed
/// weighted sum of the pixels near the star, so a frame costs one multiply-add for each of them.
/// </summary>
internal sealed class ShiftFilter
{
    private const double WindowRadius = 3.5;
    private const double DerivativeStep = 0.02;

    // Flux, flux × each shift, the sky, and the sky's two slopes.
    private const int Terms = 6;

    // The rows of the images: each pixel's weight in the flux, in flux × each shift, and in the mean of those two products'
    // variances; and last 1 for the pixels that are used. They start at the first of those.
    private const int Used = 4;

    private readonly SingleMatrix images;
    private readonly int firstPixel;
    private readonly float readVariance;

    /// <param name="image">The median image.</param>
    /// <param name="prf">The star's PRF.</param>
    /// <param name="star">The star in the median image.</param>
    /// <param name="position">The position to linearise about.</param>
    public ShiftFilter(StarImage image, IPixelResponse prf, StarProfile star, StampPosition position)
    {
        var pixels = image.PixelsNear(position, WindowRadius);
        firstPixel = pixels.Length > 0 ? pixels[0] : 0;
        images = new(Used + 1, pixels.Length > 0 ? pixels[^1] + 1 - firstPixel : 0);
        double[] mean = Render(star.Position), centre = Render(position);
        double[] right = Render(position.Offset(DerivativeStep, 0)), left = Render(position.Offset(-DerivativeStep, 0));
        double[] up = Render(position.Offset(0, DerivativeStep)), down = Render(position.Offset(0, -DerivativeStep));

        var equations = new NormalEquations(Terms);
        var columns = new double[pixels.Length * Terms];
        for (var p = 0; p < pixels.Length; p++)
        {
            var pixel = pixels[p];
            var place = image.Shape.PositionOf(pixels[p]);
            ReadOnlySpan<double> terms =
            [
                centre[pixel], (right[pixel] - left[pixel]) / (2 * DerivativeStep), (up[pixel] - down[pixel]) / (2 * DerivativeStep),
                1, place.X - position.X, place.Y - position.Y,
            ];
            var weight = OwnShare(image, star, pixel, mean[pixel]) / image.Noise.RateVariance(star.Sky + (star.Flux * centre[pixel]));
            equations.Add(terms, weight);
            for (var term = 0; term < Terms; term++)
            {
                columns[(p * Terms) + term] = weight * terms[term];
            }
        }

        IsDetermined = equations.Factor() >= 4;
        double xVariance = 0, yVariance = 0;
        for (var p = 0; p < pixels.Length; p++)
        {
            var w = columns.AsSpan(p * Terms, Terms);
            equations.Solve(w);
            var squares = ((w[1] * w[1]) + (w[2] * w[2])) / 2;
            var weights = new Vector4((float)w[0], (float)w[1], (float)w[2], (float)(squares / image.Noise.LiveSeconds));
            var at = pixels[p] - firstPixel;
            (images[0][at], images[1][at], images[2][at], images[3][at], images[Used][at]) = (weights.X, weights.Y, weights.Z, weights.W, 1);
            readVariance += (float)(squares * image.Noise.RateVariance(0));

            var rate = image.Rates.Span[pixels[p]];
            var variance = image.Noise.RateVariance(rate);
            Typical += weights * (float)rate;
            FluxVariance += w[0] * w[0] * variance;
            xVariance += w[1] * w[1] * variance;
            yVariance += w[2] * w[2] * variance;
        }

        ProductVariance = (xVariance + yVariance) / 2;
        XShare = xVariance / (xVariance + yVariance);

        double[] Render(StampPosition at)
        {
            var shares = new double[image.Shape.PixelCount];
            prf.Render(image.Shape, at, shares);
            return shares;
        }
    }

    /// <summary>Whether the pixels can tell flux, both shifts and sky apart.</summary>
    public bool IsDetermined { get; }

    /// <summary>The flux and the two products of the median image, as in <see cref="Measure"/>.</summary>
    public Vector4 Typical { get; }

    /// <summary>The variance of a typical frame's flux, in (e-/s)².</summary>
    public double FluxVariance { get; }

    /// <summary>The mean variance of a typical frame's two products of flux and shift.</summary>
    public double ProductVariance { get; }

    /// <summary>The fraction of the two shifts' summed variance that falls on x.</summary>
    public double XShare { get; }

    /// <summary>Flux, flux × shift in x, flux × shift in y, and the mean variance of those products; NaN if a pixel is missing.</summary>
    public (double Flux, double X, double Y, double Variance) Measure(PixelCube cube, int row)
    {
        ReadOnlySpan<float> frame = cube.PaddedRates().Slice(cube.OffsetOf(row) + firstPixel, images.Stride), first = images.All;
        nint length = images.Stride;
        Lanes<float> flux = default, x = default, y = default, variance = default;
        for (nint at = 0; at < length; at += Lanes<float>.Count)
        {
            var rates = Lanes<float>.Load(first, (Used * length) + at).Above(default) & Lanes<float>.Load(frame, at);
            flux = rates.MultiplyAdd(Lanes<float>.Load(first, at), flux);
            x = rates.MultiplyAdd(Lanes<float>.Load(first, length + at), x);
            y = rates.MultiplyAdd(Lanes<float>.Load(first, (2 * length) + at), y);
            variance = rates.MultiplyAdd(Lanes<float>.Load(first, (3 * length) + at), variance);
        }

        var sums = LaneSums.Of(flux, x, y, variance);
        return (sums.A, sums.B, sums.C, Arithmetic.Max(sums.D, 0) + readVariance);
    }

    /// <summary>From 1 down to 0 as a pixel fills with other stars' light, whose motion would be taken for this star's.</summary>
    private static double OwnShare(StarImage image, StarProfile star, int pixel, double share)
    {
        var foreign = Math.Max(0, image.Rates.Span[pixel] - star.Sky - (star.Flux * share));
        var fair = (star.Flux * ((0.3 * Math.Max(share, 0)) + 0.01)) + (3 * Math.Sqrt(image.Variance(pixel)));
        return 1 / (1 + (foreign * foreign / (fair * fair)));
    }
}
