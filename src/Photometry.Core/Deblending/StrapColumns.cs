using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.Deblending;

/// <summary>
/// Metal straps behind a TESS CCD reflect light back into some columns, which see a sky brighter by several per cent. A
/// star on one would gain flux whenever the sky rose. Scattered light shows which columns they are.
/// </summary>
internal static class StrapColumns
{
    private const int SampleSize = 256;

    // Only frames whose sky has risen by this share, and by this many e-/s, outshine what the stars' own motion does.
    private const double LeastRiseShare = 0.3;
    private const double LeastRise = 30;
    private const int LeastFrames = 3;
    private const int LeastRows = 5;
    private const double LeastSigmas = 3;

    /// <summary>How much of the sky each column sees, near 1. All are 1 unless the sky varies enough to tell.</summary>
    /// <param name="cube">The frames.</param>
    /// <param name="rows">Those to look at.</param>
    /// <param name="typical">A typical frame, in e-/s; NaN for a pixel to leave out.</param>
    public static double[] Gains(PixelCube cube, ReadOnlySpan<int> rows, double[] typical)
    {
        var (width, height) = cube.Shape;
        var gains = new double[width];
        var pixelGains = height >= LeastRows ? PixelGains(cube, rows, typical) : null;
        if (pixelGains is not null)
        {
            var errors = new double[width];
            var column = new double[height];
            for (var x = 0; x < width; x++)
            {
                for (var y = 0; y < height; y++)
                {
                    column[y] = pixelGains[(y * width) + x];
                }

                // The median passes over the rows that a star is in.
                var (median, spread) = Robust.MedianAndSpread(column);
                gains[x] = median;
                errors[x] = 1.25 * spread / Math.Sqrt(height);
            }

            var usual = Robust.Median(gains);
            var usualError = Robust.Median(errors);
            for (var x = 0; x < width; x++)
            {
                gains[x] = Math.Abs(gains[x] - usual) > LeastSigmas * Math.Max(errors[x], usualError) ? gains[x] - usual : 0;
            }
        }

        return Array.ConvertAll(gains, gain => 1 + gain);
    }

    /// <summary>Each pixel's rise over the sky's, less a plane: scattered light has slopes of its own. Null if the sky is steady.</summary>
    private static double[]? PixelGains(PixelCube cube, ReadOnlySpan<int> rows, double[] typical)
    {
        var least = Math.Max(LeastRiseShare * MedianImage.DarkLevel(typical), LeastRise);
        var darkest = Array.IndexOf(typical, Robust.Quantile(typical, 0));
        var sums = new double[typical.Length];
        var rises = new double[typical.Length];
        var squares = 0.0;
        var frames = 0;
        foreach (var row in RowSample.Of(rows, SampleSize))
        {
            var frame = cube.Frame(row);
            if (darkest < 0 || !(frame[darkest] - typical[darkest] > least))
            {
                continue;
            }

            for (var pixel = 0; pixel < rises.Length; pixel++)
            {
                rises[pixel] = frame[pixel] - typical[pixel];
            }

            var rise = Robust.Median(rises);
            for (var pixel = 0; rise > least && pixel < rises.Length; pixel++)
            {
                sums[pixel] += rise * (rises[pixel] - rise);
            }

            (squares, frames) = rise > least ? (squares + (rise * rise), frames + 1) : (squares, frames);
        }

        if (frames < LeastFrames)
        {
            return null;
        }

        var (slopeX, slopeY) = (Slope(sums, cube.Shape.Width, 1), Slope(sums, cube.Shape.Width, cube.Shape.Width));
        for (var pixel = 0; pixel < sums.Length; pixel++)
        {
            var place = cube.Shape.PositionOf(pixel);
            sums[pixel] = (sums[pixel] - (slopeX * place.X) - (slopeY * place.Y)) / squares;
        }

        return sums;
    }

    /// <summary>The median step from each pixel to the one <paramref name="step"/> further on in the image.</summary>
    private static double Slope(double[] image, int width, int step)
    {
        var steps = new double[image.Length - step];
        for (var pixel = 0; pixel < steps.Length; pixel++)
        {
            steps[pixel] = step == 1 && pixel % width == width - 1 ? double.NaN : image[pixel + step] - image[pixel];
        }

        var slope = Robust.Median(steps);
        return double.IsFinite(slope) ? slope : 0;
    }
}
