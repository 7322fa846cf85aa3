using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Where the target is, and what is left of the file's WCS and coordinates once they have been set against each other.</summary>
/// <param name="Target">Its place on the stamp.</param>
/// <param name="Position">Its place on the sky.</param>
/// <param name="Projection">Null if the WCS does not describe this stamp.</param>
internal sealed record TargetPlacement(StampPosition Target, SkyPosition? Position, TangentProjection? Projection)
{
    /// <summary>In pixels. A place further than this from a star is not that star's.</summary>
    public const double SameStar = 1;

    // A star this far beyond the stamp's edge, in pixels, still puts enough light on it to be measured.
    private const double Reach = 1;

    /// <summary>How far the user has put the target from the header's star, in pixels; 0 if not at all, or if the WCS cannot tell.</summary>
    public double OffsetFromHeader { get; init; }

    /// <summary>Takes the user's place if there is one, else the WCS's if that is on the stamp, else the stamp's centre.</summary>
    public static Warned<TargetPlacement> Find(
        string path, StampShape shape, PixelProduct product, SkyPosition? position, TangentProjection? wcs, StampPosition? supplied)
    {
        var located = position is { } sky ? wcs?.ToStamp(sky) : null;
        var found = located is { } place && IsNear(shape, place);

        // When the two disagree, a WCS that is anchored on this stamp is believed and the coordinates are not.
        var projection = found || (wcs is not null && (position is null || IsNear(shape, wcs.ReferencePixel))) ? wcs : null;
        if (supplied is { } given)
        {
            if (!IsNear(shape, given))
            {
                throw new InputException(
                    ProblemKind.Unmeasurable,
                    path,
                    $"--target-pixel {Show(given)} is off its {shape.Width}x{shape.Height} stamp",
                    "Give the column and the row on the stamp, counted from 0.");
            }

            var offset = projection is null ? 0 : located?.DistanceTo(given) ?? 0;
            var placed = new TargetPlacement(given, projection?.ToSky(given) ?? position, projection) { OffsetFromHeader = offset };
            return offset <= SameStar ? placed : new Warned<TargetPlacement>(placed, WarningCode.TargetPosition.Because(
                $"The target was put at {Show(given)}, so it is taken for another star than the header's, at {Show(located!.Value)}. "
                + "If instead the WCS is wrong, so are this star's coordinates and any name or neighbours from a catalogue: correct the WCS."));
        }

        if (found)
        {
            var placed = new TargetPlacement(located!.Value, position, projection);
            if (!shape.Contains(located.Value))
            {
                return new(placed, WarningCode.TargetPosition.Because($"The target, at {Show(located.Value)}, is just off the stamp's edge; its flux rests on the wing of the PRF. If the stamp was cropped or binned and its WCS was not, give --target-pixel."));
            }

            return placed;
        }

        // TESScut cuts round the pixel that holds the target, which in an even-sized stamp is just past the middle.
        var centre = product == PixelProduct.Cutout ? new StampPosition(shape.Width / 2, shape.Height / 2) : shape.Centre;
        var cause = wcs is null ? "The file has no usable WCS"
            : position is null ? "The header has no RA_OBJ and DEC_OBJ"
            : Invariant($"The target (RA_OBJ {position.Value.RaDegrees:F5}, DEC_OBJ {position.Value.DecDegrees:F5}) is off the stamp");
        return new(new TargetPlacement(centre, projection?.ToSky(centre) ?? position, projection), WarningCode.TargetPosition.Because($"{cause}; the stamp's centre {Show(centre)} was used. Set the place with --target-pixel."));
    }

    /// <summary>A place as messages give it.</summary>
    public static string Show(StampPosition place) => Invariant($"({place.X:0.##}, {place.Y:0.##})");

    private static bool IsNear(StampShape shape, StampPosition place) =>
        Math.Abs(place.X - shape.Centre.X) <= (shape.Width / 2.0) + Reach && Math.Abs(place.Y - shape.Centre.Y) <= (shape.Height / 2.0) + Reach;
}
