using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's typical frame.</summary>
internal static class MedianImage
{
    /// <summary>The most frames that are looked at. Their median's noise is 4% of one frame's, far below the PRF's error.</summary>
    public const int MaxFrames = 1024;

    // The series of this many pixels are gathered in one pass over the frames.
    private const int PixelsAtOnce = 128;

    /// <summary>
    /// Each pixel's median over the given rows, in e-/s; NaN for a pixel that is missing in all those looked at. A longer
    /// series is sampled by <see cref="RowSample"/>.
    /// </summary>
    public static double[] Of(PixelCube cube, ReadOnlySpan<int> rows)
    {
        var sample = RowSample.Of(rows, MaxFrames);
        var image = new double[cube.Shape.PixelCount];

        // An odd number of cache lines for each series spreads them over the cache.
        var stride = SingleMatrix.Padded(sample.Length) | SingleMatrix.Block;
        using var gathered = new Scratch<float>(PixelsAtOnce * stride);
        using var room = new Scratch<float>(Robust.RoomFor(sample.Length));
        for (var first = 0; first < image.Length; first += PixelsAtOnce)
        {
            var count = Math.Min(PixelsAtOnce, image.Length - first);
            for (var i = 0; i < sample.Length; i++)
            {
                cube.Prefetch(sample[Math.Min(i + 2, sample.Length - 1)]);
                Scatter(cube.Frame(sample[i]).Slice(first, count), gathered.Span[i..], stride);
            }

            for (var pixel = 0; pixel < count; pixel++)
            {
                var series = gathered.Span.Slice(pixel * stride, sample.Length);
                image[first + pixel] = Robust.QuantileOfFinite(Robust.Finite(series, series), 0.5, room.Span);
            }
        }

        return image;
    }

    /// <summary>The rate of an image's darker pixels, in e-/s: a first guess at its sky.</summary>
    public static double DarkLevel(ReadOnlySpan<double> rates) => Robust.Quantile(rates, 0.1);

    private static void Scatter(ReadOnlySpan<float> rates, Span<float> series, int stride)
    {
        for (int pixel = 0, at = 0; pixel < rates.Length; pixel++, at += stride)
        {
            series[at] = rates[pixel];
        }
    }
}
