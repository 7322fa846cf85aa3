using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Ingest.Calibration;

/// <summary>
/// How a stamp's darkest pixels change from one cadence to the next, in the file's own unit. Photon noise ties that change to
/// their flux, so it tests any claim about the unit, the live time or the sky, with no model of the stars.
/// </summary>
internal sealed class SkyScatter
{
    // Unedited stamps have a VarianceRatio of 0.8 to 1.3, and one that a saturated star fills has 1.8.
    private const double LeastRatio = 0.6;
    private const double GreatestRatio = 1.7;

    // Jitter adds variance to the pixels on a bright star's wings. So an excess counts only beyond a fraction of each pixel's light, and only
    // if the least variable pixels have it too.
    private const double JitterShare = 5e-4;
    private const double GreatestQuietRatio = 1.4;

    private const int LeastPixels = 6;
    private const int MostPixels = 32;
    private const int LeastPairs = 8;
    private const int LeastValues = 100;

    // The square of the factor that takes a median absolute deviation to a standard deviation.
    private const double VarianceOfMedianSquare = 2.198;

    // One run of values for each pixel: its flux in a pair of frames, and an estimate of its variance from that pair alone.
    private readonly double[] levels;
    private readonly double[] variances;
    private readonly int pairs;

    /// <param name="cube">The pixels.</param>
    /// <param name="image">A typical frame; NaN for a pixel that sees no sky.</param>
    /// <param name="laterRows">Rows to set against the row before.</param>
    public SkyScatter(PixelCube cube, double[] image, IReadOnlyList<int> laterRows)
    {
        var pixels = Darkest(image);
        pairs = laterRows.Count;
        levels = new double[pixels.Length * pairs];
        variances = new double[levels.Length];
        for (var pair = 0; pair < pairs; pair++)
        {
            var before = cube.Frame(laterRows[pair] - 1);
            var after = cube.Frame(laterRows[pair]);
            for (var i = 0; i < pixels.Length; i++)
            {
                // The sky's own change cancels between one pixel and the next darkest.
                var one = pixels[i];
                var other = pixels[(i + 1) % pixels.Length];
                var change = (double)after[one] - before[one] - after[other] + before[other];
                levels[(i * pairs) + pair] = ((double)after[one] + before[one] + after[other] + before[other]) / 4;
                variances[(i * pairs) + pair] = change * change / 4;
            }
        }

        Level = pixels.Length > 0 ? image[pixels[pixels.Length / 2]] : double.NaN;
    }

    /// <summary>The dark pixels' usual value; NaN if there are too few.</summary>
    public double Level { get; }

    /// <summary>How many times a ratio is above or below 1; NaN if it is unknown.</summary>
    public static double Mismatch(double ratio) => Math.Max(ratio, 1 / ratio);

    /// <summary>The pixels' variance over the noise model's; NaN if the file is too small to tell.</summary>
    /// <param name="scale">Takes the stored values to e-/s.</param>
    /// <param name="noise">The model.</param>
    /// <param name="offset">Is first added to the stored values.</param>
    public double VarianceRatio(double scale, DetectorNoise noise, double offset = 0) =>
        pairs < LeastPairs || levels.Length < LeastValues ? double.NaN : VarianceOfMedianSquare * Robust.Median(Ratios(scale, noise, offset, 0));

    /// <summary>Whether the pixels show beyond doubt that a model is wrong.</summary>
    public bool Contradicts(double scale, DetectorNoise noise)
    {
        // A median of n squares is good to 2.3 / √n. The limits have room for that when n is large.
        var allowance = Math.Exp(Math.Max(0, (7 / Math.Sqrt(levels.Length)) - 0.25));
        var ratio = VarianceRatio(scale, noise);
        return ratio < LeastRatio / allowance || (ratio > GreatestRatio * allowance && IsNoisyThroughout(scale, noise));
    }

    /// <summary>The darkest third of the pixels, darkest first.</summary>
    private static int[] Darkest(double[] image)
    {
        var order = new List<int>();
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            if (double.IsFinite(image[pixel]))
            {
                order.Add(pixel);
            }
        }

        order.Sort((one, other) => image[one] == image[other] ? one - other : image[one].CompareTo(image[other]));
        return order.Count < LeastPixels ? [] : [.. order[..Math.Clamp(order.Count / 3, LeastPixels, MostPixels)]];
    }

    private bool IsNoisyThroughout(double scale, DetectorNoise noise)
    {
        var ratios = Ratios(scale, noise, 0, JitterShare);
        var byPixel = new double[ratios.Length / pairs];
        for (var i = 0; i < byPixel.Length; i++)
        {
            byPixel[i] = VarianceOfMedianSquare * Robust.Median(ratios.AsSpan(i * pairs, pairs));
        }

        return Robust.Median(byPixel) > GreatestRatio && Robust.Quantile(byPixel, 0.25) > GreatestQuietRatio;
    }

    private double[] Ratios(double scale, DetectorNoise noise, double offset, double jitterShare)
    {
        var ratios = new double[levels.Length];
        for (var i = 0; i < ratios.Length; i++)
        {
            var rate = scale * (levels[i] + offset);
            ratios[i] = scale * scale * variances[i] / (noise.RateVariance(rate) + (jitterShare * jitterShare * rate * rate));
        }

        return ratios;
    }
}
