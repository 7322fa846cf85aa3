using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fitting.Transits;

/// <summary>Puts a distance on the stamp in arcseconds.</summary>
internal static class SkyOffset
{
    public const double NominalPixelArcseconds = 21;

    /// <summary>The angle between its two ends, or without a WCS the distance at TESS's nominal scale.</summary>
    public static double Arcseconds(double pixels, SkyPosition? from, SkyPosition? to) =>
        from is null || to is null ? NominalPixelArcseconds * pixels : 3600 * double.RadiansToDegrees(SkyVector.Separation(from.Value, to.Value));
}
