using System.Globalization;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>A cell of a fixed grid on the sky: bands of declination, each cut into nearly square parts.</summary>
/// <param name="Degrees">The height of a band, which divides 180.</param>
/// <param name="Band">Counted from the south pole, from 0.</param>
/// <param name="Place">Counted from RA 0, from 0.</param>
internal readonly record struct SkyCell(double Degrees, int Band, int Place)
{
    private double South => (Band * Degrees) - 90;

    private double Width => 360.0 / CountIn(Degrees, Band);

    public static SkyCell Of(SkyPosition position, double degrees)
    {
        var band = BandOf(position.DecDegrees, degrees);
        return new(degrees, band, Wrapped(PlaceOf(position.RaDegrees, degrees, band), degrees, band));
    }

    /// <summary>Every cell that a circle touches, and perhaps a few at its corners that it does not.</summary>
    public static IEnumerable<SkyCell> Covering(TicCone cone, double degrees)
    {
        var (ra, dec) = cone.Centre;
        var radius = cone.RadiusArcseconds / 3600;
        var reach = Math.Abs(dec) + radius < 90 ? 180 * double.AsinPi(double.SinPi(radius / 180) / double.CosPi(dec / 180)) : 180;
        for (var band = BandOf(dec - radius, degrees); band <= BandOf(dec + radius, degrees); band++)
        {
            var first = PlaceOf(ra - reach, degrees, band);
            var last = Math.Min(PlaceOf(ra + reach, degrees, band), first + CountIn(degrees, band) - 1);
            for (var place = first; place <= last; place++)
            {
                yield return new(degrees, band, Wrapped(place, degrees, band));
            }
        }
    }

    /// <summary>The circle through its furthest corner.</summary>
    public TicCone Enclosure()
    {
        var centre = new SkyPosition((Place + 0.5) * Width, South + (Degrees / 2));
        var chord = Math.Max(SkyVector.Separation(centre, new(Place * Width, South)), SkyVector.Separation(centre, new(Place * Width, South + Degrees)));
        return new(centre, Math.Ceiling(3600 * 360 * double.AsinPi(chord / 2)) + 1);
    }

    /// <summary>A path that names it by its south-western corner, such as dec-53.5/ra130.09.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"dec{South:+00.0;-00.0}/ra{Place * Width:000.00}");

    private static int BandOf(double dec, double degrees) => (int)Math.Clamp(Math.Floor((dec + 90) / degrees), 0, (180 / degrees) - 1);

    private static int CountIn(double degrees, int band) => (int)Math.Ceiling(360 / degrees * double.SinPi((band + 0.5) * degrees / 180));

    private static int PlaceOf(double ra, double degrees, int band) => (int)Math.Floor(ra / 360 * CountIn(degrees, band));

    private static int Wrapped(int place, double degrees, int band) => (place + CountIn(degrees, band)) % CountIn(degrees, band);
}
