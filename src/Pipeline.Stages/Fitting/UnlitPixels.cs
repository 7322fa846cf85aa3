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
            return median;
        }

        // The pixels must be dark too, so that a wrong CCD position in the header costs none.
        var sky = MedianImage.DarkLevel(others);
        List<Warning> warnings = [];
        warnings.Collect(CheckTarget(file, median, sky >= LeastSky ? sky / 2 : LeastSky));
        if (!(sky >= LeastSky))
        {
            return new(median, warnings);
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
            warnings.Add(WarningCode.PixelsLeftOut.Because($"Pixels that see no sky, being zero or off the CCD's imaging area, were left out: {dropped} of {median.Length}."));
        }

        return new(median, warnings);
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
