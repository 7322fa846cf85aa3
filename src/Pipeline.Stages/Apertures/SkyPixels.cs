using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Pipeline.Stages.Apertures;

/// <summary>Chooses the pixels that give the aperture's sky.</summary>
internal static class SkyPixels
{
    // In pixels. A star puts about 4% of its light beyond the inner radius, spread thin.
    private const double InnerRadius = 3;
    private const double OuterRadius = 7.5;

    private const int Enough = 12;

    // A pixel this many of one frame's errors above the candidates' lower quartile holds starlight.
    private const double ClearSigmas = 3;

    /// <summary>The usable pixels between two radii, inclusive, that are not in the aperture.</summary>
    public static int[] Between(StarImage image, StampPosition star, double inner, double outer, int[] aperture) =>
        Array.FindAll(image.PixelsNear(star, outer), pixel => image.Shape.PositionOf(pixel).DistanceTo(star) >= inner && Array.IndexOf(aperture, pixel) < 0);

    /// <summary>An annulus, or the outer ring of a stamp too small for one, less the pixels that other stars light.</summary>
    public static int[] Automatic(StarImage image, StampPosition star, int[] aperture)
    {
        var candidates = Between(image, star, InnerRadius, OuterRadius, aperture);
        if (candidates.Length < Enough)
        {
            var outside = Outside(image, aperture);
            var ring = Array.FindAll(outside, pixel => IsOnEdge(image.Shape, pixel));
            candidates = ring.Length > 0 ? ring : outside;
        }

        return ClearOfStars(image, candidates);
    }

    /// <summary>All the usable pixels that are not in the aperture.</summary>
    public static int[] Outside(StarImage image, int[] aperture) => Between(image, image.Expected, 0, double.PositiveInfinity, aperture);

    /// <summary>The candidates near the level of the faintest. In a crowd, the fainter half stands in, up to a dozen.</summary>
    public static int[] ClearOfStars(StarImage image, int[] candidates)
    {
        var rates = Array.ConvertAll(candidates, pixel => image.Rates.Span[pixel]);
        var level = Robust.Quantile(rates, 0.25);
        var share = Math.Min(0.5, (double)Enough / candidates.Length);
        var limit = Math.Max(level + (ClearSigmas * Math.Sqrt(image.Noise.RateVariance(level))), Robust.Quantile(rates, share));
        return Array.FindAll(candidates, pixel => image.Rates.Span[pixel] <= limit);
    }

    private static bool IsOnEdge(StampShape shape, int pixel) =>
        pixel < shape.Width || pixel >= shape.PixelCount - shape.Width || pixel % shape.Width == 0 || pixel % shape.Width == shape.Width - 1;
}
