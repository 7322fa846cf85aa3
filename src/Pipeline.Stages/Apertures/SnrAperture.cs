using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Pipeline.Stages.Apertures;

/// <summary>Chooses the aperture with the best signal to noise.</summary>
internal static class SnrAperture
{
    private const double MaxRadius = 4;

    /// <summary>
    /// Adds pixels in order of the star's share over their variance, which keeps neighbours out, and stops where the sum's
    /// signal to noise peaks, the sky's own error included. Half the stamp is always left for the sky.
    /// </summary>
    public static int[] Choose(StarImage image, IPixelResponse prf, StampPosition star)
    {
        var shares = new double[image.Shape.PixelCount];
        prf.Render(image.Shape, star, shares);
        var pixels = image.PixelsNear(star, MaxRadius);
        var merits = new double[shares.Length];
        Array.ForEach(pixels, pixel => merits[pixel] = shares[pixel] / Variance(pixel));
        Array.Sort(pixels, (a, b) => merits[b].CompareTo(merits[a]));

        var sky = SkyPixels.Automatic(image, star, []);
        var skyVariance = 0.0;
        foreach (var pixel in sky)
        {
            skyVariance += Variance(pixel) / ((double)sky.Length * sky.Length);
        }

        double signal = 0, variance = 0, best = 0;
        int size = 0, most = Math.Min(pixels.Length, SkyPixels.Outside(image, []).Length / 2);
        for (var count = 1; count <= most; count++)
        {
            signal += shares[pixels[count - 1]];
            variance += Variance(pixels[count - 1]);
            var ratio = signal / Math.Sqrt(variance + (count * count * skyVariance));
            if (ratio > best)
            {
                best = ratio;
                size = count;
            }
        }

        Array.Sort(pixels, 0, size);
        return pixels[..size];

        double Variance(int pixel) => image.Noise.RateVariance(image.Rates.Span[pixel]);
    }
}
