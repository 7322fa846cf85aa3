using Photometry.Core.Prf;

namespace Photometry.Core.Astrometry;

/// <summary>Finds a lone star's mean position, near the one that the WCS gives.</summary>
internal static class StarLocator
{
    /// <summary>In pixels. Light centred further than this from the expected place is taken to be another star's.</summary>
    public const double MaxOffset = 1.1;

    // The misfit at which a fitted offset is as likely to come from neighbours or noise as from the WCS.
    private const double DoubtfulMisfit = 0.15;

    /// <summary>The star, its offset shrunk as far as the fit is in doubt; null if no star is found at the expected place.</summary>
    public static StarProfile? Locate(StarImage image, IPixelResponse prf)
    {
        var star = ProfileFit.Run(image, _ => prf, formSize: 0, peakAllowance: 0.01);
        if (!(star.Position.DistanceTo(image.Expected) <= MaxOffset && star.Misfit < 2 * DoubtfulMisfit))
        {
            return null;
        }

        var trust = 1 / (1 + Math.Pow(star.Misfit / DoubtfulMisfit, 4));
        var (dx, dy) = (star.Position.X - image.Expected.X, star.Position.Y - image.Expected.Y);
        return star with { Position = image.Expected.Offset(trust * dx, trust * dy) };
    }
}
