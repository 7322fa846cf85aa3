using Photometry.Core.Geometry;

namespace Photometry.Core.Deblending;

/// <summary>Tells a hot pixel from a star that a scene lacks: a star also lights the pixels on either side.</summary>
internal sealed class HotPixels
{
    private const double LeastSigmas = 6;

    private readonly StackedImage image;

    // Half of what a star at a pixel's centre puts in each adjoining pixel, as a share of what it puts in that one.
    private readonly double spill;

    public HotPixels(StackedImage image)
    {
        this.image = image;
        Span<double> shares = stackalloc double[9];
        image.Prf.Render(new(3, 3), new(1, 1), shares);
        spill = 0.5 * (shares[1] + shares[3] + shares[5] + shares[7]) / (4 * shares[4]);
    }

    /// <param name="pixel">Its index.</param>
    /// <param name="residual">What the scene leaves over, in e-/s.</param>
    /// <param name="confusion">The usual spread of that.</param>
    public bool IsHot(int pixel, ReadOnlySpan<double> residual, double confusion)
    {
        var excess = residual[pixel];
        var rate = image.Rates.Span[pixel];

        // A PRF that is sharper than given leaves a lone excess too, in a star's core.
        return excess > LeastSigmas * confusion && excess > 0.4 * (rate - image.DarkLevel) && image.Shape.PositionOf(pixel).DistanceTo(image.Centre) >= 0.75
            && excess * excess >= LeastSigmas * LeastSigmas * image.Noise.RateVariance(rate) / image.Frames && LoneExcess(pixel, residual) > 0;
    }

    /// <summary>By how much a pixel is brighter than a star could make it that lit the pixels beside it as they are, in e-/s.</summary>
    public double LoneExcess(int pixel, ReadOnlySpan<double> residual)
    {
        var place = image.Shape.PositionOf(pixel);
        double sum = 0, count = 0;
        foreach (var side in (ReadOnlySpan<StampPosition>)[place.Offset(-1, 0), place.Offset(1, 0), place.Offset(0, -1), place.Offset(0, 1)])
        {
            if (image.Shape.Contains(side))
            {
                sum += Math.Max(residual[((int)side.Y * image.Shape.Width) + (int)side.X], 0);
                count++;
            }
        }

        return sum < spill * count * residual[pixel] ? residual[pixel] - (sum / (spill * count)) : 0;
    }
}
