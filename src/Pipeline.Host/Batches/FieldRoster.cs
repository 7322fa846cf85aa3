using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Host.Batches;

/// <summary>Finds the stars of a field that are wanted, and names them.</summary>
internal static class FieldRoster
{
    /// <summary>The wanted stars, in the catalogue's order. A star's name does not depend on which others are wanted.</summary>
    /// <exception cref="InputException">The catalogue is not of this part of the sky.</exception>
    public static List<(FieldEntry Entry, FieldStar Star)> Of(
        FieldSource source, TargetName field, PixelFile file, IReadOnlyList<CatalogStar> catalog, StarChoice choice)
    {
        var present = FieldStar.In(file, catalog);
        if (present.Count == 0)
        {
            throw new InputException(
                ProblemKind.Unmeasurable, file.Path, "the catalogue has no star on its pixels", "Give --catalog a table that covers them, or leave it out.");
        }

        var wanted = choice.Among([.. present.Select(star => star.Star)], file.Identity.Sector);
        var sector = file.Identity.Sector is { } known ? $"_s{known.Number:D4}" : "";
        Dictionary<string, int> namesakes = [];
        List<(FieldEntry Entry, FieldStar Star)> roster = [];
        foreach (var star in present)
        {
            var (listed, name) = (star.Star, ShortName(star.Star));
            var number = namesakes[name] = namesakes.GetValueOrDefault(name) + 1;
            if (wanted.Contains(listed) && source.Owns(star))
            {
                var stem = $"{name}{sector}{(number > 1 ? $"_{number}" : "")}";
                var identity = SummaryIdentity.Cells(file.Identity with { Tic = listed.Tic, Position = listed.Position, TessMagnitude = listed.TessMagnitude });
                roster.Add((new(stem, source.FolderOf(field, file, listed), listed.Name, star.Place.X, star.Place.Y, true, identity), star));
            }
        }

        return roster;
    }

    /// <summary>Such as tic123, gaia456 or 130.05580-52.92190: see <see cref="FieldMembership.Star"/>.</summary>
    public static string ShortName(CatalogStar star) =>
        string.Concat(star.Name.ToLowerInvariant().Where(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '+' or '-'));
}
