using Photometry.Core.Centroiding;
using Photometry.Core.Simd;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Apertures;

/// <summary>
/// A frame's sky as the mean of an annulus. Each pixel is taken as a change from its own median, so that losing one to a
/// cosmic ray or a NaN does not move the level.
/// </summary>
internal sealed class AnnulusSky
{
    private const double ClipSigmas = 5;

    private readonly StarImage image;
    private readonly int[] pixels;
    private readonly double[] medians;
    private readonly double[] changes;
    private readonly double level;

    public AnnulusSky(StarImage image, int[] pixels)
    {
        this.image = image;
        this.pixels = pixels;
        medians = Array.ConvertAll(pixels, pixel => image.Rates.Span[pixel]);
        changes = new double[pixels.Length];
        foreach (var median in medians)
        {
            level += median / medians.Length;
        }
    }

    /// <summary>The sky in e-/s a pixel, and its variance; NaN if every pixel is missing.</summary>
    public (double Sky, double Variance) Measure(ReadOnlySpan<float> frame)
    {
        // Two of each, so that no addition waits for the one before.
        double sum = 0, otherSum = 0, highest = double.NegativeInfinity, otherHighest = highest;
        ReadOnlySpan<int> places = pixels;
        var usual = medians.AsSpan(0, places.Length);
        for (var i = 0; i < places.Length; i++)
        {
            var change = frame[places[i]] - usual[i];
            (sum, otherSum) = (otherSum, sum + change);
            (highest, otherHighest) = (otherHighest, Arithmetic.Max(highest, change));
        }

        sum += otherSum;
        highest = Math.Max(highest, otherHighest);
        var mean = sum / pixels.Length;
        var variance = image.Noise.RateVariance(level + mean);
        return double.IsFinite(mean) && (highest - mean) * (highest - mean) <= ClipSigmas * ClipSigmas * variance
            ? (level + mean, variance / pixels.Length)
            : Clipped(frame);
    }

    private (double Sky, double Variance) Clipped(ReadOnlySpan<float> frame)
    {
        for (var i = 0; i < pixels.Length; i++)
        {
            changes[i] = frame[pixels[i]] - medians[i];
        }

        // A sloping sky spreads the changes beyond their photon noise, and is no reason to clip.
        var (median, spread) = Robust.MedianAndSpread(changes);
        var reach = ClipSigmas * Math.Max(spread, Math.Sqrt(image.Noise.RateVariance(level + median)));
        double sum = 0, count = 0;
        foreach (var change in changes)
        {
            if (Math.Abs(change - median) <= reach)
            {
                sum += change;
                count++;
            }
        }

        return (level + (sum / count), image.Noise.RateVariance(level + (sum / count)) / count);
    }
}
