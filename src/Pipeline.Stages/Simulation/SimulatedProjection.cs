using Photometry.Core.Geometry;
using Pipeline.Stages.PixelFiles;
using Pipeline.Stages.Targets;

namespace Pipeline.Stages.Simulation;

/// <summary>A tangent plane with TESS's pixel size, north up and east to the left.</summary>
internal sealed record SimulatedProjection(SkyPosition Reference, StampPosition ReferencePixel) : IStampProjection
{
    public const double DegreesPerPixel = 21.0 / 3600;

    private const double Scale = DegreesPerPixel * Math.PI / 180;

    public StampPosition ToStamp(SkyPosition sky)
    {
        var (sin0, cos0) = double.SinCosPi(Reference.DecDegrees / 180);
        var (sin, cos) = double.SinCosPi(sky.DecDegrees / 180);
        var (sinRa, cosRa) = double.SinCosPi((sky.RaDegrees - Reference.RaDegrees) / 180);
        var depth = Scale * ((sin0 * sin) + (cos0 * cos * cosRa));
        return ReferencePixel.Offset(-cos * sinRa / depth, ((cos0 * sin) - (sin0 * cos * cosRa)) / depth);
    }

    public SkyPosition ToSky(StampPosition position)
    {
        var (sin0, cos0) = double.SinCosPi(Reference.DecDegrees / 180);
        var (east, north) = ((ReferencePixel.X - position.X) * Scale, (position.Y - ReferencePixel.Y) * Scale);
        var across = cos0 - (north * sin0);
        return new(
            Reference.RaDegrees + (180 * double.Atan2Pi(east, across)),
            180 * double.Atan2Pi(sin0 + (north * cos0), double.Hypot(east, across)));
    }
}
