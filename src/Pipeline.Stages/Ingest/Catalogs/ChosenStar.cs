using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Finds which catalogue star a user means by --target-pixel.</summary>
internal static class ChosenStar
{
    /// <summary>In pixels. A place nearer than this to the header's star only refines that star's position.</summary>
    public const double LeastOffset = 0.5;

    // In pixels: how well a user can point at a star in an image.
    private const double PointingError = 0.3;

    // That of a row without one: fainter than any star that is seen.
    private const double UnknownMagnitude = 20;

    /// <summary>The file, with the TIC number and the magnitude of the star that was pointed at, if that is not the header's.</summary>
    /// <param name="file">The pixels, with their target at the user's place.</param>
    /// <param name="catalog">The stars near the stamp, if any are known.</param>
    /// <param name="keepPlace">Whether the target must stay at that place. Otherwise it moves to the catalogue's, which fits those of its neighbours.</param>
    public static PixelFile Identify(PixelFile file, IReadOnlyList<CatalogStar>? catalog, bool keepPlace)
    {
        if (file is not { OffsetFromHeader: > LeastOffset, Projection: { } projection } || catalog is null)
        {
            return file;
        }

        // Of the stars within reach, the likeliest: its light, times the chance of missing it by so much.
        var chosen = catalog
            .Select(star => (Star: star, Miss: projection.ToStamp(star.Position).DistanceTo(file.Target)))
            .Where(entry => entry.Miss < TargetPlacement.SameStar)
            .OrderByDescending(entry => TessMagnitude.ToRate(entry.Star.TessMagnitude ?? UnknownMagnitude)
                * Math.Exp(-0.5 * Math.Pow(entry.Miss / PointingError, 2)))
            .Select(entry => entry.Star).FirstOrDefault();

        // The header's star, while it is within reach, gives way only to a star that the catalogue lists beside it.
        var own = file.Identity.Tic;
        if (chosen is null || (own is not null && (chosen.Tic == own || !catalog.Any(star => star.Tic == own))))
        {
            return file;
        }

        var named = file with
        {
            Identity = file.Identity with { Tic = chosen.Tic, Position = chosen.Position, TessMagnitude = chosen.TessMagnitude },
            Target = keepPlace ? file.Target : projection.ToStamp(chosen.Position),
        };
        var doubt = WarningCode.TargetPosition.Because($"--target-pixel was taken to mean {chosen.Name}, and not the header's TIC {own}, which is near it.");
        return own is null ? named : named with { Warnings = [.. file.Warnings, doubt] };
    }
}
