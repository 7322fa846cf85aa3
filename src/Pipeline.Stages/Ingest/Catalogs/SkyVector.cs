using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A direction on the sky, or its rate of change, in Cartesian form, which has no trouble at the poles or at RA 0.</summary>
internal readonly record struct SkyVector(double X, double Y, double Z)
{
    private const double RadiansPerMilliarcsecond = Math.PI / (180 * 3600 * 1000);

    public static SkyVector Towards(SkyPosition position)
    {
        var (sinRa, cosRa) = Math.SinCos(double.DegreesToRadians(position.RaDegrees));
        var (sinDec, cosDec) = Math.SinCos(double.DegreesToRadians(position.DecDegrees));
        return new(cosDec * cosRa, cosDec * sinRa, sinDec);
    }

    /// <summary>The angle between two places that are close together, in radians.</summary>
    public static double Separation(SkyPosition one, SkyPosition other) => Towards(one).DistanceTo(Towards(other));

    /// <summary>A proper motion in radians a year, from mas/yr. The eastward part already includes cos(dec), as in the TIC and Gaia.</summary>
    public static SkyVector Motion(SkyPosition position, double east, double north)
    {
        var (sinRa, cosRa) = Math.SinCos(double.DegreesToRadians(position.RaDegrees));
        var (sinDec, cosDec) = Math.SinCos(double.DegreesToRadians(position.DecDegrees));
        east *= RadiansPerMilliarcsecond;
        north *= RadiansPerMilliarcsecond;
        return new((-east * sinRa) - (north * sinDec * cosRa), (east * cosRa) - (north * sinDec * sinRa), north * cosDec);
    }

    public double Length => Math.Sqrt((X * X) + (Y * Y) + (Z * Z));

    public SkyVector Plus(SkyVector other, double times) => new(X + (other.X * times), Y + (other.Y * times), Z + (other.Z * times));

    /// <summary>The chord to another direction, which for small angles is the angle in radians.</summary>
    public double DistanceTo(SkyVector other) => Plus(other, -1).Length;

    public SkyPosition ToPosition() => new(
        (double.RadiansToDegrees(Math.Atan2(Y, X)) + 360) % 360, double.RadiansToDegrees(Math.Atan2(Z, double.Hypot(X, Y))));
}
