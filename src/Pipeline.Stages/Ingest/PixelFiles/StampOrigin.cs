using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Says where a star fell on a CCD in a sector, by the full frames' own WCS; null if it was far from that CCD.</summary>
/// <exception cref="InputException">That WCS cannot be had.</exception>
internal delegate CcdPosition? CcdLocator(Sector sector, Detector detector, SkyPosition star);

/// <summary>Finds a stamp's place on the CCD, which chooses its PRF and its read noise. astrocut has not written it since version 1.0.</summary>
internal static class StampOrigin
{
    /// <summary>The header's, else the user's, else by the sector's WCS. A stamp may hang over the frame's edge, but its target may not.</summary>
    /// <param name="stated">The header's position of pixel (0, 0).</param>
    /// <param name="placement">The target's place on the stamp, and the stamp's WCS.</param>
    /// <param name="identity">The sector and the CCD.</param>
    /// <param name="supplied">The user's position of the target on the CCD.</param>
    /// <param name="locator">Null if the sector's WCS is not to be asked.</param>
    public static Warned<CcdPosition?> Find(CcdPosition? stated, TargetPlacement placement, TargetIdentity identity, CcdPosition? supplied, CcdLocator? locator)
    {
        var target = placement.Target;
        if ((stated?.Plus(target).IsInFrame == true ? stated : supplied?.OriginFor(target)) is { } known)
        {
            return new(known, []);
        }

        if ((locator, placement.Projection, identity) is not ({ } locate, { } wcs, { Sector: { } sector, Detector: { } detector }))
        {
            return Unknown("");
        }

        try
        {
            return locate(sector, detector, wcs.ToSky(target)) is { IsInFrame: true } found
                ? new(found.OriginFor(target), [])
                : Unknown($" The sector's WCS does not put it on camera {detector.Camera}, CCD {detector.Ccd}.");
        }
        catch (InputException error)
        {
            return Unknown($" The sector's WCS would give it, but cannot be read from {error.Subject}: {error.Cause}.");
        }
    }

    private static Warned<CcdPosition?> Unknown(string why) => new(null, [WarningCode.CcdPosition.Because(
        $"The stamp's place on the CCD is missing or impossible; a mission PRF is taken at the CCD's centre.{why} "
        + "Give the target's column and row with --ccd-position.")]);
}
