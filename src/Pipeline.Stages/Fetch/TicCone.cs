using System.Globalization;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>A circle of sky to search the TIC in.</summary>
internal readonly record struct TicCone(SkyPosition Centre, double RadiusArcseconds)
{
    /// <summary>The TIC's positions are for 2000. This lets in a star that has since moved onto the stamp at 3 arcseconds a year.</summary>
    private const double MotionArcseconds = 90;

    /// <summary>The circle that holds a stamp's neighbours, rounded so that its name says all of it.</summary>
    /// <exception cref="InputException">The file has no WCS or no times.</exception>
    public static TicCone Of(PixelFile file)
    {
        var field = StampField.Of(file);
        var centre = field.Centre.ToPosition();
        return new(
            new(Math.Round(centre.RaDegrees, 4) % 360, Math.Round(centre.DecDegrees, 4)),
            Math.Ceiling((double.RadiansToDegrees(field.RadiusRadians) * 3600) + MotionArcseconds));
    }

    /// <summary>Reads what <see cref="ToString"/> gives; null for any other text.</summary>
    public static TicCone? Parse(string name) =>
        name.Split('_') is ["tic", .. var parts] && Array.ConvertAll(parts, part => PlainNumber.Real(part)) is [{ } ra, { } dec, { } radius] ? new(new(ra, dec), radius) : null;

    /// <summary>Its name in the cache.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"tic_{Centre.RaDegrees:F4}_{Centre.DecDegrees:F4}_{RadiusArcseconds}");
}
