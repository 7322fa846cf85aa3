using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Imaging;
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

    // An image of the annulus's medians, with NaN for every other pixel.
    private readonly SingleMatrix usual;
    private readonly double level;

    public AnnulusSky(StarImage image, int[] pixels)
    {
        this.image = image;
        this.pixels = pixels;
        medians = Array.ConvertAll(pixels, pixel => (double)(float)image.Rates.Span[pixel]);
        changes = new double[pixels.Length];
        usual = new(1, image.Shape.PixelCount);
        usual[0].Fill(float.NaN);
        for (var i = 0; i < pixels.Length; i++)
        {
            usual[0][pixels[i]] = (float)medians[i];
        }

        foreach (var median in medians)
        {
            level += median / medians.Length;
        }
    }

    /// <summary>The sky in e-/s a pixel, and its variance; NaN if every pixel is missing.</summary>
    public (double Sky, double Variance) Measure(PixelCube cube, int row)
    {
        var (sum, greatest) = cube.ChangeFrom(usual[0], row);
        var mean = sum / pixels.Length;
        var variance = image.Noise.RateVariance(level + mean);
        return double.IsFinite(mean) && greatest <= mean + (ClipSigmas * Math.Sqrt(variance))
            ? (level + mean, variance / pixels.Length)
            : Clipped(cube.Frame(row));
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
