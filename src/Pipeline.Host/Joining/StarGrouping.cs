using Pipeline.Host.State;
using static System.FormattableString;

namespace Pipeline.Host.Joining;

/// <summary>The targets that are of one star.</summary>
/// <param name="Name">"tic" or "gaia" and its number, or its position.</param>
/// <param name="Members">In an order that depends on nothing but themselves.</param>
internal sealed record StarTargets(StarName Name, List<TargetName> Members);

/// <summary>Finds which results of a folder are of one star. The outcome does not depend on their order.</summary>
internal static class StarGrouping
{
    // A quarter of a pixel: closer stars cannot be told apart, and catalogues' positions of one star differ by less.
    private const double SameStarArcseconds = 5;

    /// <summary>The stars that have more than one result, in the order of their names.</summary>
    public static List<StarTargets> Of(IEnumerable<GroupingKey> results)
    {
        var ordered = results
            .OrderBy(result => result.Sector)
            .ThenBy(result => result.Name.ToString(), StringComparer.Ordinal)
            .ToList();
        var stars = new List<StarTargets>();
        var numbered = new Dictionary<string, StarTargets>();
        var unnumbered = new List<GroupingKey>();
        var places = new SkyGrid<StarTargets>(SameStarArcseconds);
        var hasUnnumbered = ordered.Exists(result => result.Star is null);
        foreach (var result in ordered)
        {
            if (result.Star is not { } number)
            {
                unnumbered.Add(result);
                continue;
            }

            if (!numbered.TryGetValue(number, out var star))
            {
                star = new(new(number), new(1));
                numbered[number] = star;
                stars.Add(star);
            }

            star.Members.Add(result.Name);
            if (hasUnnumbered && result.Position is { } position)
            {
                places.Add(position, star);
            }
        }

        stars.AddRange(GroupByPosition(unnumbered, places));
        stars.RemoveAll(star => star.Members.Count < 2);
        stars = stars.ConvertAll(star => star with
        {
            Name = star.Name with { Folder = star.Members.Select(member => StarFolder.In(member.Folder)).FirstOrDefault(place => place is not null) },
        });
        stars.Sort((one, other) => string.CompareOrdinal(one.Name.Stem, other.Name.Stem));
        return stars;
    }

    // Each result is set against a star's first position only, so a row of close cutouts does not chain into one star.
    private static List<StarTargets> GroupByPosition(List<GroupingKey> results, SkyGrid<StarTargets> numbered)
    {
        var stars = new List<StarTargets>();
        var places = new SkyGrid<StarTargets>(SameStarArcseconds);
        foreach (var result in results)
        {
            if (result.Position is not { } position)
            {
                continue;
            }

            // Between two numbered stars, it could be of either.
            var candidates = numbered.Near(position);
            var star = candidates.Count == 1 ? candidates[0] : places.Near(position).FirstOrDefault();
            if (star is null)
            {
                star = new(new(Invariant($"ra{(position.RaDegrees + 360) % 360:000.0000}_dec{position.DecDegrees:+00.0000;-00.0000}")), new(1));
                places.Add(position, star);
                stars.Add(star);
            }

            star.Members.Add(result.Name);
        }

        return stars;
    }
}
