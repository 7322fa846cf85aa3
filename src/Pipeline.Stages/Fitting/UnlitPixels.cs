using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Stages.Fitting;

/// <summary>
/// Finds pixels that have values but see no sky: those of a cutout that hangs over the CCD's imaging area, and padding of
/// zeros. Fitted as sky, they would pull it down and the star's flux up.
/// </summary>
internal static class UnlitPixels
{
    // The imaging area, in a full frame's one-based pixels. The rest of the frame is overscan and smear rows.
    private const int FirstColumn = 45;
    private const int LastColumn = 2092;
    private const int LastRow = 2048;

    // In e-/s a pixel. Under a fainter sky, or one that has been taken off, an unlit pixel looks like any other.
    private const double LeastSky = 10;

    /// <summary>Makes them NaN in the median image, which leaves them out of every fit and aperture.</summary>
    public static void Drop(PixelFile file, Span<double> median, List<string> warnings)
    {
        var suspects = new List<int>();
        var others = median.ToArray();
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, file.Cube.Shape.Width);
            if (median[pixel] == 0 || file.Origin?.Column + x is < FirstColumn or > LastColumn || file.Origin?.Row + y is < 1 or > LastRow)
            {
                suspects.Add(pixel);
                others[pixel] = double.NaN;
            }
        }

        // The pixels must be dark too, so that a wrong CCD position in the header costs none.
        if (suspects.Count == 0 || MedianImage.DarkLevel(others) is not (>= LeastSky and var sky))
        {
            return;
        }

        var dropped = 0;
        foreach (var pixel in suspects)
        {
            if (median[pixel] < sky / 2)
            {
                median[pixel] = double.NaN;
                dropped++;
            }
        }

        if (dropped > 0)
        {
            warnings.Add($"Pixels that see no sky, being zero or off the CCD's imaging area, were left out: {dropped} of {median.Length}.");
        }
    }
}
