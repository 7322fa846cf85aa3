using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.Calibration;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Holds BACKAPP against the pixels: the dark pixels of FLUX are near zero if FLUX_BKG was subtracted, and near FLUX_BKG if not.</summary>
internal static class SkyCheck
{
    // The share of FLUX_BKG that the dark pixels must hold for FLUX to count as having its sky.
    private const double Holding = 0.6;

    // A stamp that starlight fills looks the same, so its scatter must also be too low for the sum of the two.
    private const double TooQuiet = 0.8;

    /// <summary>Whether FLUX_BKG had been subtracted, if the pixels show that the table was read the wrong way; else null.</summary>
    public static bool? Overrule(PixelTable table, SkyScatter scatter, double scale, DetectorNoise noise)
    {
        var notes = table.Notes.Where(note => note.Sky > 0 && !PixelCube.IsEmpty(table.Cube.Frame(note.Row))).ToArray();
        if (notes.Length == 0)
        {
            return null;
        }

        var held = Robust.Median(Array.ConvertAll(notes, note => DarkLevel(table.Cube.Frame(note.Row)) / note.Sky)) - (table.SkyAdded ? 1 : 0);
        if (!table.SkyAdded)
        {
            return held < 1 - Holding ? true : null;
        }

        var sky = Robust.Median(Array.ConvertAll(notes, note => note.Sky));
        var withSky = held > Holding ? scatter.VarianceRatio(scale, noise) : double.NaN;
        return withSky < TooQuiet && SkyScatter.Mismatch(scatter.VarianceRatio(scale, noise, -sky)) < SkyScatter.Mismatch(withSky) ? false : null;
    }

    public static Warning Overruled(bool subtracted) => WarningCode.SkyLevel.Because(subtracted
        ? "BACKAPP says that FLUX holds its sky, but its dark pixels lack it; FLUX_BKG was added back."
        : "BACKAPP does not say that FLUX holds its sky, but its dark pixels do; FLUX_BKG was not added again.");

    // Padding of zeros is no part of the sky.
    private static double DarkLevel(ReadOnlySpan<float> frame)
    {
        var values = new double[frame.Length];
        for (var pixel = 0; pixel < values.Length; pixel++)
        {
            values[pixel] = frame[pixel] == 0 ? double.NaN : frame[pixel];
        }

        return Robust.Quantile(values, 0.25);
    }
}
