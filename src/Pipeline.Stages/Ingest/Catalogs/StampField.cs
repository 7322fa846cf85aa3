using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A circle of sky that holds every star whose light may fall on a stamp, and when it was observed.</summary>
internal readonly record struct StampField(SkyVector Centre, double RadiusRadians, double JulianYear)
{
    /// <summary>Epoch 2000.0 on the mission's clock, BJD − 2457000.</summary>
    private const double J2000 = 2451545.0 - TessTime.Zero;

    /// <exception cref="InputException">The file has no WCS or no times.</exception>
    public static StampField Of(PixelFile file)
    {
        var projection = file.Projection ?? throw Lacks(file, "usable WCS");
        var centre = file.Cube.Shape.Centre;
        var direction = SkyVector.Towards(projection.ToSky(centre));
        var (x, y) = (centre.X + Catalog.MarginPixels, centre.Y + Catalog.MarginPixels);
        var radius = new[] { centre.Offset(x, y), centre.Offset(-x, y), centre.Offset(x, -y), centre.Offset(-x, -y) }
            .Max(corner => SkyVector.Towards(projection.ToSky(corner)).DistanceTo(direction));

        // Any time will do: in a sector even the fastest star moves by 0.04 pixels.
        foreach (var time in file.Time.Span)
        {
            if (time > 0 && double.IsFinite(time))
            {
                return new(direction, radius, CatalogEntry.Epoch + ((time - J2000) / 365.25));
            }
        }

        throw Lacks(file, "valid time");
    }

    private static InputException Lacks(PixelFile file, string what) => new(
        ProblemKind.MissingFact, file.Path, $"it has no {what}, so catalogue stars cannot be placed on it", "Run it without --catalog; neighbours are then found in the stamp.");
}
