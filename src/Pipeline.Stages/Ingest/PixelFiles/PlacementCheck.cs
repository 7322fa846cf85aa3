using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Holds the target's place, on the stamp and on the CCD, against what else the file says of it.</summary>
internal static class PlacementCheck
{
    // SPOC moves the table's coordinates by the proper motion since 2000, and leaves the primary header's. 21,000 mas are a pixel.
    private const double PixelsForEachMasAYear = 40 / 21_000.0;

    // In pixels. SPOC's aperture may shun a bright neighbour, but stays on the target.
    private const double ApertureReach = 1.25;

    public static IEnumerable<Warning> Warnings(
        ProductHeaders headers, ApertureImage aperture, StampShape shape, TargetPlacement placement, CcdPosition? origin, bool placedByUser)
    {
        var target = placement.Target;
        if (origin?.Plus(target) is { IsLit: true } place && aperture.Outputs() is [_, ..] outputs && !outputs.Contains(place.Output) && !outputs.Contains(origin.Value.Output))
        {
            yield return WarningCode.CcdPosition.Because(Invariant($"The header puts the target in CCD column {place.Column:0}, but the APERTURE image's bits are those of output {(char)('A' + outputs[0])}, which does not read that column. The PRF and the read noise may be those of the wrong place: correct 1CRV5P."));
        }

        if (placedByUser)
        {
            yield break;
        }

        var moved = Math.Abs(headers.Number("PMTOTAL") ?? 0) * PixelsForEachMasAYear;
        if (headers.PrimaryPosition is { } primary && placement.Projection?.ToStamp(primary) is { } other && shape.Contains(other) && other.DistanceTo(target) > 1 + moved)
        {
            yield return WarningCode.TargetPosition.Because($"The primary header's RA_OBJ and DEC_OBJ lie at {TargetPlacement.Show(other)}, but the target was put at {TargetPlacement.Show(target)}. Choose with --target-pixel.");
        }

        if (aperture.DistanceToStar(shape, target) is > ApertureReach and < double.PositiveInfinity and var distance)
        {
            yield return WarningCode.StampEdited.Because(Invariant($"The APERTURE image's aperture is {distance:0.#} pixels from where the WCS puts the target. If the stamp was cropped or flipped and its WCS was not, the wrong place was measured: give --target-pixel."));
        }
    }
}
