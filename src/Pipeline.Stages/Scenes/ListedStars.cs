using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Scenes;
using Pipeline.Stages.Catalogs;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Targets;

namespace Pipeline.Stages.Scenes;

/// <summary>Chooses the stars that a scene starts from: the target, and the catalogue's stars that matter most to it.</summary>
internal static class ListedStars
{
    // In pixels. A catalogue's star this near the target's place is the target, unless TIC numbers say otherwise.
    private const double SameStar = 0.25;

    // In e-/s in the brightest pixel: about a hundredth of the darkest sky.
    private const double FaintestLight = 0.5;

    // In pixels: how near a star without a magnitude may be to the target and still have its flux measured.
    private const double Resolved = 1;

    public static List<ListedStar> Of(FitInput input, StampWindow window, StillImage image, List<string> warnings)
    {
        if (input.Catalog is not { Count: > 0 } catalog || input.File.Projection is not { } projection)
        {
            if (input.Catalog is not null)
            {
                warnings.Add("The catalogue has no star near this stamp, so the neighbours were found in the stamp itself.");
            }

            return [new("target", image.Centre, null)];
        }

        var placed = catalog.Select(star => (Star: star, Place: window.FromStamp(projection.ToStamp(star.Position)))).ToList();
        var own = FindTarget(placed, input.File.Identity.Tic, image.Centre);
        var neighbours = placed
            .Where(entry => !ReferenceEquals(entry.Star, own))
            .Select(entry => new ListedStar(entry.Star.Name, entry.Place, FluxOf(entry.Star)))
            .Where(star => star.Flux is not null || star.Position.DistanceTo(image.Centre) >= Resolved)
            .Select(star => (Star: star, Light: BrightestPixel(star, image)))
            .Where(entry => entry.Light > FaintestLight)
            .OrderByDescending(entry => entry.Light / (1 + Math.Pow(entry.Star.Position.DistanceTo(image.Centre) / 2, 2)))
            .Select(entry => entry.Star);

        // A quarter of the room is kept for stars that the catalogue lacks.
        return [new("target", image.Centre, own is null ? null : FluxOf(own)), .. neighbours.Take((3 * image.MaxStars / 4) - 1)];
    }

    private static CatalogStar? FindTarget(List<(CatalogStar Star, StampPosition Place)> placed, TicId? tic, StampPosition target)
    {
        var near = placed.Where(entry => entry.Place.DistanceTo(target) < Resolved).ToList();
        return near.Find(entry => tic is not null && entry.Star.Tic == tic).Star
            ?? near.Where(entry => entry.Place.DistanceTo(target) < SameStar).OrderBy(entry => entry.Place.DistanceTo(target)).FirstOrDefault().Star;
    }

    private static double? FluxOf(CatalogStar star) => star.TessMagnitude is { } magnitude ? TessMagnitude.ToRate(magnitude) : null;

    private static double BrightestPixel(ListedStar star, StillImage image) =>
        image.Starlight([new(star.Position, star.Flux ?? 100)], image.Prf).Max();
}
