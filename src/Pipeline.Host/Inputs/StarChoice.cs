using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Joining;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;
using static System.FormattableString;

namespace Pipeline.Host.Inputs;

/// <summary>Which stars of each field to measure: those to a magnitude, those of a list, or those of a list to a magnitude. Thread-safe.</summary>
internal sealed class StarChoice
{
    // A quarter of a pixel: more than a cluster's members have moved since the epoch of a list's positions.
    private const double MatchArcseconds = 5;

    private readonly ILookup<TicId, Sector?> sectorsByTic;

    private StarChoice(double? magnitude, TargetList? list)
    {
        (Magnitude, List) = (magnitude, list);
        sectorsByTic = (list?.Stars ?? []).ToLookup(star => star.Tic, star => star.Sector);
        var positions = list?.Positions.Select(star => Invariant($"{star.Position.RaDegrees},{star.Position.DecDegrees},{star.Sector}"));
        Id = Digest.Of(Invariant($"{magnitude} {string.Join(' ', list?.Stars ?? [])} {string.Join(' ', positions ?? [])}"));
    }

    /// <summary>The faintest TESS magnitude; null for no limit.</summary>
    public double? Magnitude { get; }

    /// <summary>TIC numbers and positions; null for every star.</summary>
    public TargetList? List { get; }

    /// <summary>The same for the same request.</summary>
    public string Id { get; }

    /// <summary>Null if each input is to give its own target alone.</summary>
    /// <exception cref="UsageException">The options do not go together.</exception>
    /// <exception cref="Stages.Ingest.Problems.InputException">The list cannot be used.</exception>
    public static StarChoice? Of(RunOptions options)
    {
        if (options is { AllStars: null, Stars: null })
        {
            return null;
        }

        var flag = options.Stars is null ? "--all-stars" : "--stars";
        return options.Catalog == RunOptions.NoCatalog
            ? throw new UsageException($"{flag} measures a catalogue's stars, so it cannot go with --catalog none. Give --catalog a file, or leave it out.")
            : options.Pipeline.Facts.Target is not null
            ? throw new UsageException($"{flag} takes each star's place from the catalogue, so it cannot go with --target-pixel. Leave one of them out.")
            : new(options.AllStars, options.Stars is null ? null : Read(options.Stars));
    }

    /// <summary>Those of a field's stars that are wanted. A listed position stands for the star nearest to it.</summary>
    public HashSet<CatalogStar> Among(IReadOnlyList<CatalogStar> stars, Sector? sector)
    {
        var listed = List is null ? stars : stars
            .Where(star => Lists(star.Tic, sector))
            .Concat(Nearest(stars, PlacesIn(sector)).Select(match => match.Star).OfType<CatalogStar>());
        return [.. listed.Where(star => Magnitude is null || star.TessMagnitude <= Magnitude)];
    }

    /// <summary>Whether the list has a TIC number for a sector.</summary>
    public bool Lists(TicId? tic, Sector? sector) => tic is { } number && sectorsByTic[number].Any(asked => Includes(asked, sector));

    /// <summary>The list's positions for a sector.</summary>
    public IEnumerable<ListedPosition> PlacesIn(Sector? sector) => List?.Positions.Where(place => Includes(place.Sector, sector)) ?? [];

    /// <summary>The list's entries that stand for none of some stars, as a message names them.</summary>
    public List<string> MissingFrom(IReadOnlyList<CatalogStar> stars) =>
    [
        .. sectorsByTic.Select(star => star.Key).Except(stars.Select(star => star.Tic).OfType<TicId>()).Select(tic => $"TIC {tic}"),
        .. Nearest(stars, List?.Positions ?? []).Where(match => match.Star is null)
            .Select(match => Invariant($"{match.Place.RaDegrees:F5},{match.Place.DecDegrees:F5}")).Distinct(),
    ];

    private static bool Includes(Sector? asked, Sector? sector) => asked is null || sector is null || asked == sector;

    private static IEnumerable<(SkyPosition Place, CatalogStar? Star)> Nearest(IReadOnlyList<CatalogStar> stars, IEnumerable<ListedPosition> places)
    {
        var grid = new Lazy<SkyGrid<CatalogStar>>(() =>
        {
            var filled = new SkyGrid<CatalogStar>(MatchArcseconds);
            foreach (var star in stars)
            {
                filled.Add(star.Position, star);
            }

            return filled;
        });
        return places.Select(place => (place.Position, grid.Value.Near(place.Position).FirstOrDefault()));
    }

    private static TargetList Read(string text)
    {
        if (FieldSettings.TicNumbers(text) is { } numbers)
        {
            return text.Split(',') is [{ Length: <= 3 }, _, ..] items && items.Skip(1).All(item => item.Length == 3)
                ? throw new UsageException($"--stars {Excerpt.Of(text)} may be one number with thousands separators. Remove them, or list the stars in a file.")
                : new() { Stars = [.. numbers.Select(tic => new ListedTarget(tic, null))] };
        }

        var list = Path.Exists(text) ? TargetList.Read(text)
            : throw new UsageException($"--stars {Excerpt.Of(text)}: there is no such file. Give a list's path, or TIC numbers such as 25155310,25155311.");
        return list.Names is [var named, ..]
            ? throw new UsageException($"--stars: {text} has a star by name, {Excerpt.Of(named.Name)}. List TIC numbers, or RA and Dec.")
            : list;
    }
}
