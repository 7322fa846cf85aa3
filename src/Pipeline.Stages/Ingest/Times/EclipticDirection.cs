using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Times;

/// <summary>A unit vector on the axes of the ecliptic and equinox of J2000.0.</summary>
internal readonly record struct EclipticDirection(double X, double Y, double Z)
{
    private const double ObliquityDegrees = 23.43928;

    public static EclipticDirection Towards(SkyPosition position)
    {
        var (sinRa, cosRa) = double.SinCosPi(position.RaDegrees / 180);
        var (sinDec, cosDec) = double.SinCosPi(position.DecDegrees / 180);
        var (sinTilt, cosTilt) = double.SinCosPi(ObliquityDegrees / 180);
        return new(cosDec * cosRa, (cosTilt * cosDec * sinRa) + (sinTilt * sinDec), (cosTilt * sinDec) - (sinTilt * cosDec * sinRa));
    }
}
