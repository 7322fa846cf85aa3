using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>The gnomonic (TAN) projection. A place on the far side of the sky maps to NaN.</summary>
/// <param name="Reference">The tangent point, CRVAL.</param>
/// <param name="ReferencePixel">Where that is on the stamp: CRPIX less one.</param>
/// <param name="Matrix">Degrees east and north for a step of one pixel.</param>
/// <param name="Sip">The distortion, if any.</param>
internal sealed record TangentProjection(SkyPosition Reference, StampPosition ReferencePixel, PixelSteps Matrix, SipDistortion? Sip = null)
    : IStampProjection
{
    public StampPosition ToStamp(SkyPosition sky)
    {
        var (sin0, cos0) = double.SinCosPi(Reference.DecDegrees / 180);
        var (sin, cos) = double.SinCosPi(sky.DecDegrees / 180);
        var (sinRa, cosRa) = double.SinCosPi((sky.RaDegrees - Reference.RaDegrees) / 180);
        var depth = (sin0 * sin) + (cos0 * cos * cosRa);
        var scale = depth > 0 ? double.RadiansToDegrees(1 / depth) / Matrix.Determinant : double.NaN;
        var east = scale * cos * sinRa;
        var north = scale * ((cos0 * sin) - (sin0 * cos * cosRa));
        var u = (Matrix.NorthY * east) - (Matrix.EastY * north);
        var v = (Matrix.EastX * north) - (Matrix.NorthX * east);
        (u, v) = Sip?.Remove(u, v) ?? (u, v);
        return ReferencePixel.Offset(u, v);
    }

    public SkyPosition ToSky(StampPosition position)
    {
        var u = position.X - ReferencePixel.X;
        var v = position.Y - ReferencePixel.Y;
        (u, v) = Sip?.Apply(u, v) ?? (u, v);
        var east = double.DegreesToRadians((Matrix.EastX * u) + (Matrix.EastY * v));
        var north = double.DegreesToRadians((Matrix.NorthX * u) + (Matrix.NorthY * v));
        var (sin0, cos0) = double.SinCosPi(Reference.DecDegrees / 180);
        var across = cos0 - (north * sin0);
        var ra = Reference.RaDegrees + (180 * double.Atan2Pi(east, across));
        return new(ra - (360 * Math.Floor(ra / 360)), 180 * double.Atan2Pi(sin0 + (north * cos0), double.Hypot(east, across)));
    }
}

/// <summary>The CD matrix: how many degrees east and north one pixel along x or y goes.</summary>
internal readonly record struct PixelSteps(double EastX, double EastY, double NorthX, double NorthY)
{
    public double Determinant => (EastX * NorthY) - (EastY * NorthX);

    /// <summary>The same steps with the sky's axes turned by an angle in degrees, from east through north.</summary>
    public PixelSteps Turned(double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return new((cos * EastX) - (sin * NorthX), (cos * EastY) - (sin * NorthY), (sin * EastX) + (cos * NorthX), (sin * EastY) + (cos * NorthY));
    }
}
