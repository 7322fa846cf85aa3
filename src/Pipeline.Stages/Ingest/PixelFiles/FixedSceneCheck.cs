using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>
/// Finds a stamp whose stars do not stay put. An eclipse only takes light away and an outburst only adds it, so two frames count
/// as different scenes only if the brightest pixel of each is dark in the other.
/// </summary>
internal static class FixedSceneCheck
{
    // A peak must stand this share above its frame's median, and is gone if under this share of it is left.
    private const double LeastContrast = 0.25;
    private const double Gone = 0.25;

    private const int LeastPairs = 3;

    /// <param name="cube">The pixels.</param>
    /// <param name="rows">A few sound rows from all through the file.</param>
    /// <returns>A warning if a third of the frames differ from those half the file later.</returns>
    public static Warning? Check(PixelCube cube, int[] rows)
    {
        var pairs = rows.Length / 2;
        var different = 0;
        for (var i = 0; i < pairs; i++)
        {
            var early = Frame.Of(cube, rows[i]);
            var late = Frame.Of(cube, rows[i + pairs]);
            different += early.PeakIsGoneIn(late) && late.PeakIsGoneIn(early) ? 1 : 0;
        }

        if (pairs >= LeastPairs && 3 * different >= pairs)
        {
            return WarningCode.NotAFixedStar.Because("The stars change places from one part of the file to another, so it is not of one fixed star, and the flux means nothing. "
                + "The stamp may follow a moving target, or hold several sectors: give each its own file.");
        }

        return null;
    }

    private sealed record Frame(double[] Values, double Median, int Peak)
    {
        public static Frame Of(PixelCube cube, int row)
        {
            var rates = cube.Frame(row);
            var values = new double[rates.Length];
            var peak = 0;
            for (var pixel = 0; pixel < values.Length; pixel++)
            {
                values[pixel] = rates[pixel];
                peak = values[pixel] > values[peak] || double.IsNaN(values[peak]) ? pixel : peak;
            }

            return new(values, Robust.Median(values), peak);
        }

        public bool PeakIsGoneIn(Frame other)
        {
            var height = Values[Peak] - Median;
            return Median > 0 && height > LeastContrast * Median && other.Values[Peak] - other.Median < Gone * height;
        }
    }
}
