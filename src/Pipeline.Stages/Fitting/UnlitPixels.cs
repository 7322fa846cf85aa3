using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting;

/// <summary>
/// Finds pixels that have values but see no sky: those of a cutout that hangs over the CCD's imaging area, and padding of
/// zeros. Fitted as sky, they would pull it down and the star's flux up.
/// </summary>
internal static class UnlitPixels
{
    // In e-/s per pixel. Under a fainter sky, or one that has been taken off, an unlit pixel looks like any other.
    private const double LeastSky = 10;

    /// <summary>The median image with NaN for them, which leaves them out of every fit and aperture.</summary>
    /// <exception cref="InputException">The target itself is off the imaging area.</exception>
    public static Warned<double[]> Drop(PixelFile file, ReadOnlySpan<double> image)
    {
        var (median, sky, dropped) = Find(file, image);
        List<Warning> warnings = [];
        warnings.Collect(sky is null ? null : CheckTarget(file, image, sky >= LeastSky ? sky.Value / 2 : LeastSky));
        if (dropped > 0)
        {
            warnings.Add(WarningCode.PixelsLeftOut.Because(
                $"Pixels that see no sky, being zero or off the CCD's imaging area, were left out: {dropped} of {median.Length}."));
        }

        return new(median, warnings);
    }

    /// <summary>The same image for a whole field, whose own target is of no account.</summary>
    public static double[] Without(PixelFile file, ReadOnlySpan<double> image) => Find(file, image).Median;

    /// <returns>The image without them; the sky of the pixels that are surely lit, or null if all are; and their number.</returns>
    private static (double[] Median, double? Sky, int Dropped) Find(PixelFile file, ReadOnlySpan<double> image)
    {
        var median = image.ToArray();
        var suspects = new List<int>();
        var others = median.ToArray();
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            if (median[pixel] == 0 || file.Origin?.Plus(file.Cube.Shape.PositionOf(pixel)).IsLit == false)
            {
                suspects.Add(pixel);
                others[pixel] = double.NaN;
            }
        }

        if (suspects.Count == 0)
        {
            return (median, null, 0);
        }

        // The pixels must be dark too, so that a wrong CCD position in the header costs none.
        var sky = MedianImage.DarkLevel(others);
        var unlit = suspects.FindAll(pixel => sky >= LeastSky && median[pixel] < sky / 2);
        unlit.ForEach(pixel => median[pixel] = double.NaN);
        return (median, sky, unlit.Count);
    }

    /// <summary>Refuses a target that the header puts off the imaging area if the pixels around it are dark, and doubts the header if they are not.</summary>
    private static Warning? CheckTarget(PixelFile file, ReadOnlySpan<double> median, double darkLevel)
    {
        if (file.Origin is not { } origin || origin.Plus(file.Target) is not { IsLit: false } place)
        {
            return null;
        }

        var near = new List<double>();
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            var position = file.Cube.Shape.PositionOf(pixel);
            if (position.DistanceTo(file.Target) < 2 && !origin.Plus(position).IsLit)
            {
                near.Add(median[pixel]);
            }
        }

        var where = Invariant($"CCD column {place.Column:0}, row {place.Row:0}, off the imaging area (columns 45 to 2092, rows 1 to 2048)");
        if (!(Robust.Median(near.ToArray()) >= darkLevel))
        {
            throw new InputException(ProblemKind.Unmeasurable, file.Path, $"its target lies at {where}, where no light falls", "The star was not observed in this sector; try another.");
        }

        return WarningCode.CcdPosition.Because($"The header puts the target at {where}, but its pixels see light. The PRF and the read noise may be those of the wrong CCD position: correct 1CRV5P and 2CRV5P.");
    }
}
