using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Chooses the stars that a scene starts from: the target, and the catalogue's stars that matter most to it.</summary>
internal static class KnownStars
{
    // In pixels: how far apart the header and the catalogue may put the target without remark.
    private const double UsualDisagreement = 0.25;

    // In e-/s in the brightest pixel: about a hundredth of the darkest sky.
    private const double FaintestLight = 0.5;

    // In pixels: a nearer star may be the target's own row, and without a magnitude its flux cannot be measured.
    private const double Resolved = 1;

    /// <returns>The stars, the target first; and the magnitude of its own row, if it has one.</returns>
    public static Warned<(List<KnownStar> Stars, double? Magnitude)> Of(FitInput input, StampWindow window, StackedImage image)
    {
        List<Warning> warnings = [];
        if (input.Catalog is not { Count: > 0 } catalog || input.File.Projection is not { } projection)
        {
            if (input.Catalog is not null)
            {
                warnings.Add(WarningCode.NoCatalog.Because("The catalogue has no star near this stamp, so the neighbours were found in the stamp itself."));
            }

            return new(([new("target", image.Centre, null)], null), warnings);
        }

        var placed = catalog.Select(star => (Star: star, Place: window.FromStamp(projection.ToStamp(star.Position)))).ToList();
        var (own, ownPlace) = FindTarget(placed, input.File.Identity.Tic, image.Centre);
        var place = image.Centre;
        var distance = ownPlace.DistanceTo(place);
        if (own is not null && distance > UsualDisagreement)
        {
            // A cutout made from old coordinates misses a star that has moved since.
            place = input.Settings is { Position: PositionMode.Fit, Facts.Target: null } ? ownPlace : place;
            warnings.Add(WarningCode.TargetPosition.Because(Invariant($"The catalogue's {own.Name}, {distance:F2} pixels from the place given for the target, was taken to be the target.")));
        }

        var neighbours = placed
            .Where(entry => !ReferenceEquals(entry.Star, own))
            .Select(entry => new KnownStar(entry.Star.Name, entry.Place, FluxOf(entry.Star)))
            .Where(star => star.Flux is not null || star.Position.DistanceTo(image.Centre) >= Resolved)
            .Select(star => (Star: star, Light: BrightestPixel(star, image)))
            .Where(entry => entry.Light > FaintestLight)
            .OrderByDescending(entry => entry.Light / (1 + Math.Pow(entry.Star.Position.DistanceTo(image.Centre) / 2, 2)))
            .Select(entry => entry.Star);

        // A quarter of the room is kept for stars that the catalogue lacks.
        return new(([new("target", place, own is null ? null : FluxOf(own)), .. neighbours.Take((3 * image.MaxStars / 4) - 1)], own?.TessMagnitude), warnings);
    }

    /// <summary>The target's own row: the one with its TIC number, or else the nearest that is not known to be another star.</summary>
    private static (CatalogStar? Star, StampPosition Place) FindTarget(List<(CatalogStar Star, StampPosition Place)> placed, TicId? tic, StampPosition target) => placed
        .Where(entry => entry.Place.DistanceTo(target) < Resolved && (tic is null || entry.Star.Tic is null || entry.Star.Tic == tic))
        .OrderBy(entry => tic is not null && entry.Star.Tic == tic ? 0 : entry.Place.DistanceTo(target))
        .FirstOrDefault();

    private static double? FluxOf(CatalogStar star) => star.TessMagnitude is { } magnitude ? TessMagnitude.ToRate(magnitude) : null;

    private static double BrightestPixel(KnownStar star, StackedImage image) =>
        image.Starlight([new(star.Position, star.Flux ?? 100)], image.Prf).Max();
}
