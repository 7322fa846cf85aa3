using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Centroiding;

/// <summary>A stamp's median image, and where one star is thought to be in it.</summary>
/// <param name="Shape">The stamp's size.</param>
/// <param name="Rates">In e-/s with the sky; NaN for a pixel that is not to be used.</param>
/// <param name="Frames">The number of frames that the median was taken over.</param>
/// <param name="Noise">The noise of one frame.</param>
/// <param name="Expected">The star's position by the WCS.</param>
internal sealed record StarImage(StampShape Shape, ReadOnlyMemory<double> Rates, int Frames, DetectorNoise Noise, StampPosition Expected)
{
    /// <summary>The usable pixels whose centres lie within a radius of a place.</summary>
    public int[] PixelsNear(StampPosition centre, double radius)
    {
        var pixels = new List<int>();
        for (var pixel = 0; pixel < Rates.Length; pixel++)
        {
            if (double.IsFinite(Rates.Span[pixel]) && Shape.PositionOf(pixel).DistanceTo(centre) <= radius)
            {
                pixels.Add(pixel);
            }
        }

        return [.. pixels];
    }

    /// <summary>The variance of a pixel of the median, in (e-/s)².</summary>
    public double Variance(int pixel) => Noise.RateVariance(Rates.Span[pixel]) * Math.Min(1, Math.PI / 2 / Frames);

    /// <summary>The summed absolute residual over the model's summed starlight, within 2.5 pixels; infinite without starlight.</summary>
    public double Misfit(StampPosition star, ReadOnlySpan<double> shares, double flux, double sky)
    {
        double residual = 0, light = 0;
        foreach (var pixel in PixelsNear(star, 2.5))
        {
            residual += Math.Abs(Rates.Span[pixel] - sky - (flux * shares[pixel]));
            light += flux * shares[pixel];
        }

        return light > 0 ? residual / light : double.PositiveInfinity;
    }
}
