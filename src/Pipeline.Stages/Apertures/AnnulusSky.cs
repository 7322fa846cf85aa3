using System.Numerics;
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
    private readonly Vector<int>[] masks;
    private readonly Vector<float>[] usual;
    private readonly double level;

    public AnnulusSky(StarImage image, int[] pixels)
    {
        this.image = image;
        this.pixels = pixels;
        medians = Array.ConvertAll(pixels, pixel => (double)(float)image.Rates.Span[pixel]);
        changes = new double[pixels.Length];
        var lanes = Vector<float>.Count;
        masks = new Vector<int>[(image.Shape.PixelCount + lanes - 1) / lanes];
        usual = new Vector<float>[masks.Length];
        for (var i = 0; i < pixels.Length && image.Shape.PixelCount >= lanes; i++)
        {
            var vector = pixels[i] / lanes;
            var lane = pixels[i] - Math.Min(vector * lanes, image.Shape.PixelCount - lanes);
            masks[vector] = masks[vector].WithElement(lane, -1);
            usual[vector] = usual[vector].WithElement(lane, (float)medians[i]);
        }

        foreach (var median in medians)
        {
            level += median / medians.Length;
        }
    }

    /// <summary>The sky in e-/s a pixel, and its variance; NaN if every pixel is missing.</summary>
    public (double Sky, double Variance) Measure(ReadOnlySpan<float> frame)
    {
        // The whole frame is passed over in vectors, with the other pixels masked. The last vector overlaps the one before it.
        if (frame.Length < Vector<float>.Count)
        {
            return Clipped(frame);
        }

        Vector<float> sums = default, highests = new(float.NegativeInfinity);
        for (var i = 0; i < masks.Length; i++)
        {
            var change = Vector.LoadUnsafe(in frame[Math.Min(i * Vector<float>.Count, frame.Length - Vector<float>.Count)]) - usual[i];
            sums += Vector.ConditionalSelect(masks[i], change, default);
            highests = Arithmetic.Max(highests, Vector.ConditionalSelect(masks[i], change, highests));
        }

        double sum = Vector.Sum(sums);
        var mean = sum / pixels.Length;
        var variance = image.Noise.RateVariance(level + mean);
        return double.IsFinite(mean) && !Vector.GreaterThanAny(highests, new((float)(mean + (ClipSigmas * Math.Sqrt(variance)))))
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
