namespace Pipeline.Stages.Ingest.Times;

/// <summary>
/// The Earth's place from the solar system's barycentre, on Keplerian orbits with the mean elements of Standish and Williams
/// (JPL, "Approximate Positions of the Planets", for 1800 to 2050). The Sun's reflex to the four giant planets, up to 5
/// light-seconds, is included; the Moon's 0.016 is not. It is good to 0.1 light-second, against TESS's 1.3 from the Earth.
/// </summary>
internal static class EarthOrbit
{
    // J2000.0 as BJD − 2457000.
    private const double Epoch = -5455;
    private const double DaysPerCentury = 36_525;

    // The Earth and Moon's barycentre. Its node is at the equinox.
    private static readonly Orbit Earth = new(1.00000261, 0.01671123, 0, 100.46457166, 102.93768193, 0)
    {
        LongitudeRate = 35999.37244981,
        PerihelionRate = 0.32327364,
        EccentricityRate = -0.00004392,
        InclinationRate = -0.01294668,
    };

    // Jupiter, Saturn, Uranus and Neptune, each with its mass in units of the whole solar system's.
    private static readonly (Orbit Orbit, double Mass)[] Giants =
    [
        (new(5.202887, 0.048386, 1.3044, 34.39644, 14.7285, 100.4739) { LongitudeRate = 3034.74613 }, 1 / 1048.75),
        (new(9.536676, 0.053862, 2.4860, 49.95424, 92.5989, 113.6624) { LongitudeRate = 1222.49362 }, 1 / 3502.6),
        (new(19.189165, 0.047257, 0.7726, 313.23810, 170.9543, 74.0169) { LongitudeRate = 428.48203 }, 1 / 22_934.0),
        (new(30.069923, 0.008590, 1.7700, -55.12003, 44.9648, 131.7842) { LongitudeRate = 218.45945 }, 1 / 19_438.0),
    ];

    /// <summary>How far the Earth lies along a direction from the barycentre, in au, at a time in BJD − 2457000.</summary>
    public static double Along(EclipticDirection direction, double days)
    {
        var centuries = (days - Epoch) / DaysPerCentury;
        var distance = Earth.Along(direction, centuries);
        foreach (var (orbit, mass) in Giants)
        {
            distance -= mass * orbit.Along(direction, centuries);
        }

        return distance;
    }

    /// <summary>A heliocentric orbit at J2000.0, in au and degrees, with rates for a century.</summary>
    private sealed record Orbit(double SemiMajorAxis, double Eccentricity, double Inclination, double MeanLongitude, double Perihelion, double Node)
    {
        public double LongitudeRate { get; init; }

        public double PerihelionRate { get; init; }

        public double EccentricityRate { get; init; }

        public double InclinationRate { get; init; }

        public double Along(EclipticDirection direction, double centuries)
        {
            var e = Eccentricity + (EccentricityRate * centuries);
            var perihelion = double.DegreesToRadians(Perihelion + (PerihelionRate * centuries));
            var meanAnomaly = double.DegreesToRadians(MeanLongitude + (LongitudeRate * centuries)) - perihelion;

            // The equation of the centre, to second order in the eccentricity.
            var anomaly = meanAnomaly + (2 * e * Math.Sin(meanAnomaly)) + (1.25 * e * e * Math.Sin(2 * meanAnomaly));
            var radius = SemiMajorAxis * (1 - (e * e)) / (1 + (e * Math.Cos(anomaly)));

            var node = double.DegreesToRadians(Node);
            var (sinNode, cosNode) = Math.SinCos(node);
            var (sinTilt, cosTilt) = Math.SinCos(double.DegreesToRadians(Inclination + (InclinationRate * centuries)));
            var (sinArc, cosArc) = Math.SinCos(anomaly + perihelion - node);
            var x = (cosNode * cosArc) - (sinNode * sinArc * cosTilt);
            var y = (sinNode * cosArc) + (cosNode * sinArc * cosTilt);
            return radius * ((x * direction.X) + (y * direction.Y) + (sinArc * sinTilt * direction.Z));
        }
    }
}
