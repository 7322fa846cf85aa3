using System.Runtime.CompilerServices;
using Photometry.Core.Centroiding;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Stages.Apertures;

/// <summary>The pixels of a sequential measurement.</summary>
/// <param name="Aperture">The pixels that are summed.</param>
/// <param name="Annulus">The pixels that give the sky, or those that gave the mission's.</param>
/// <param name="MissionSky">Whether the sky is the file's FLUX_BKG.</param>
internal sealed record ApertureLayout(int[] Aperture, int[] Annulus, bool MissionSky);

/// <summary>Measures the sky, then sums an aperture above it, on every selected row.</summary>
internal static class ApertureSum
{
    /// <summary>A row that lacks a pixel of the aperture is NaN: a partial sum would pass for a dip.</summary>
    /// <param name="file">The frames.</param>
    /// <param name="timeline">The rows to measure.</param>
    /// <param name="image">The median image.</param>
    /// <param name="layout">The pixels.</param>
    /// <param name="skyError">If not empty, receives the error of each row's sky.</param>
    public static ApertureCurve Measure(PixelFile file, Timeline timeline, StarImage image, ApertureLayout layout, Span<double> skyError = default)
    {
        double[] flux = timeline.EmptySeries(), error = timeline.EmptySeries(), sky = timeline.EmptySeries();
        var annulus = layout.MissionSky ? null : new AnnulusSky(image, layout.Annulus);
        double size = layout.Aperture.Length, skyVariance;
        foreach (var row in timeline.Rows.Span)
        {
            file.Cube.PrefetchAfter(row);
            var frame = file.Cube.Frame(row);
            if (annulus is null)
            {
                sky[row] = Sum(file.MissionSky!.Frame(row), layout.Aperture) / size;
                skyVariance = layout.Annulus.Length > 0 ? file.Noise.RateVariance(sky[row]) / layout.Annulus.Length : 0;
            }
            else
            {
                (sky[row], skyVariance) = annulus.Measure(file.Cube, row);
            }

            var sum = Sum(frame, layout.Aperture);
            if (double.IsFinite(sum - sky[row]))
            {
                flux[row] = sum - (size * sky[row]);
                error[row] = Math.Sqrt((size * file.Noise.RateVariance(sum / size)) + (size * size * skyVariance));
            }

            if (!skyError.IsEmpty)
            {
                skyError[row] = Math.Sqrt(skyVariance);
            }
        }

        return new(flux, error, sky, AsMask(layout.Aperture, image), AsMask(layout.Annulus, image));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(ReadOnlySpan<float> frame, int[] pixels)
    {
        var sum = 0.0;
        foreach (var pixel in pixels)
        {
            sum += frame[pixel];
        }

        return sum;
    }

    private static bool[] AsMask(int[] pixels, StarImage image)
    {
        var mask = new bool[image.Shape.PixelCount];
        foreach (var pixel in pixels)
        {
            mask[pixel] = true;
        }

        return mask;
    }
}
