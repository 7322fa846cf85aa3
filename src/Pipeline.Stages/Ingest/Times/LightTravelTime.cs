using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Times;

/// <summary>
/// The barycentric correction for one direction, r · n / c, with the Earth standing in for the spacecraft, which is never
/// over 1.3 light-seconds from it. Not thread-safe.
/// </summary>
internal sealed class LightTravelTime(SkyPosition position)
{
    private const double LightDaysPerAu = 499.004784 / TimeSpan.SecondsPerDay;

    // The orbit is computed this often, in days, and interpolated linearly, which costs under 0.005 s.
    private const double Step = 0.5;

    private readonly EclipticDirection direction = EclipticDirection.Towards(position);
    private double start = double.NaN;
    private double atStart;
    private double slope;

    /// <summary>The days to add to a time on the spacecraft, given as JD − 2457000; NaN if that is not finite.</summary>
    public double At(double days)
    {
        var node = Math.Floor(days / Step) * Step;
        if (!double.IsFinite(node))
        {
            return double.NaN;
        }

        if (node != start)
        {
            start = node;
            atStart = LightDaysPerAu * EarthOrbit.Along(direction, node);
            slope = ((LightDaysPerAu * EarthOrbit.Along(direction, node + Step)) - atStart) / Step;
        }

        return atStart + (slope * (days - start));
    }
}
