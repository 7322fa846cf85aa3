using System.Buffers;
using Photometry.Core.Statistics;

namespace Photometry.Core.Imaging;

/// <summary>A stamp's typical frame.</summary>
internal static class MedianImage
{
    /// <summary>The most frames that are looked at. Their median's noise is 4% of one frame's, far below the PRF's error.</summary>
    public const int MaxFrames = 1024;

    /// <summary>
    /// Each pixel's median over the given rows, in e-/s; NaN for a pixel that is missing in all those looked at. A longer
    /// series is sampled by <see cref="RowSample"/>.
    /// </summary>
    public static double[] Of(PixelCube cube, ReadOnlySpan<int> rows)
    {
        var sample = RowSample.Of(rows, MaxFrames);
        var image = new double[cube.Shape.PixelCount];
        var series = ArrayPool<double>.Shared.Rent(sample.Length);
        var rates = cube.Rates.Span;
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            var count = 0;
            foreach (var row in sample)
            {
                var rate = rates[(row * image.Length) + pixel];
                series[count] = rate;
                count += float.IsFinite(rate) ? 1 : 0;
            }

            image[pixel] = Robust.QuantileInPlace(series.AsSpan(0, count), 0.5);
        }

        ArrayPool<double>.Shared.Return(series);
        return image;
    }

    /// <summary>The rate of an image's darker pixels, in e-/s: a first guess at its sky.</summary>
    public static double DarkLevel(ReadOnlySpan<double> rates) => Robust.Quantile(rates, 0.1);
}
