using Photometry.Core.Prf;

namespace Photometry.Core.Centroiding;

/// <summary>Finds an isolated star's mean position, near the one that the WCS gives.</summary>
internal static class StarLocator
{
    /// <summary>In pixels. Light centred further than this from the expected position is taken to be another star's.</summary>
    public const double MaxOffset = 1.1;

    // With more misfit than this under the star's own profile, what was fitted is not one star.
    private const double MaxMisfit = 0.3;

    // The misfit at which its offset is as likely to come from neighbours or noise as from the WCS.
    private const double DoubtfulMisfit = 0.18;

    // In pixels. A WCS is seldom further off than this, so a larger offset needs a better fit in proportion.
    private const double UsualOffset = 0.35;

    // In pixels. Light that stays further than this from where the star is put would give it false motion.
    private const double MaxDisbelieved = 0.25;

    /// <summary>The star, its offset shrunk as far as the fit is in doubt; null if no star is found at the expected position.</summary>
    public static StarProfile? Locate(StarImage image, IPixelResponse prf)
    {
        var star = ProfileFit.Run(image, _ => prf, formSize: 0, peakAllowance: 0.01);
        var offset = star.Position.DistanceTo(image.Expected);
        if (!(offset <= MaxOffset && star.Misfit < MaxMisfit))
        {
            return null;
        }

        var shares = new double[image.Shape.PixelCount];
        prf.Render(image.Shape, star.Position, shares);

        // The misfit under the profile misses a close neighbour that the fit has leant towards; the misfit all round
        // overrates a distant one. Their geometric mean follows the position's error better than either.
        var misfit = Math.Sqrt(star.Misfit * image.Misfit(star.Position, shares, star.Flux, star.Sky));
        var trust = 1 / (1 + Math.Pow(misfit * Math.Max(1, offset / UsualOffset) / DoubtfulMisfit, 6));
        var (dx, dy) = (star.Position.X - image.Expected.X, star.Position.Y - image.Expected.Y);
        return (1 - trust) * offset <= MaxDisbelieved ? star with { Position = image.Expected.Offset(trust * dx, trust * dy) } : null;
    }
}
