using Pipeline.Host.Inputs;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Cubes;

/// <summary>Tells which tiles hold wanted stars, before any pixel is read and without the faint stars around them.</summary>
internal sealed class WantedStars
{
    // In pixels. A listed position stands for the catalogue's nearest star, which may be this far from it, and so over a seam.
    private const double ListSlack = 0.3;

    private static readonly (double X, double Y)[] Corners =
        [(-ListSlack, -ListSlack), (-ListSlack, ListSlack), (ListSlack, -ListSlack), (ListSlack, ListSlack)];

    private readonly StarChoice choice;
    private readonly Lazy<TicRegions> tic;
    private readonly CancellationToken cancellation;

    // Null if every star of the TIC to a magnitude is wanted, which is then looked up for each CCD.
    private readonly List<CatalogEntry>? known;

    /// <param name="choice">The stars wanted.</param>
    /// <param name="catalog">The user's catalogue; null for the TIC.</param>
    /// <param name="tic">The TIC.</param>
    /// <param name="cancellation">Stops the requests for it.</param>
    public WantedStars(StarChoice choice, Catalog? catalog, Lazy<TicRegions> tic, CancellationToken cancellation)
    {
        (this.choice, this.tic, this.cancellation) = (choice, tic, cancellation);
        var numbers = choice.List?.Stars.Select(star => star.Tic).ToHashSet();
        var entries = catalog?.Entries ?? (numbers is null ? null : tic.Value.Numbered(numbers, cancellation)?.Entries ?? []);
        known = entries?.Where(entry => IsBrightEnough(entry) && (numbers is null || (entry.Tic is { } number && numbers.Contains(number)))).ToList();
    }

    /// <summary>Whether a listed star may be on a CCD.</summary>
    public bool MayBeIn(Footprint footprint) =>
        known!.Exists(entry => IsAskedIn(entry, footprint.Cube.Sector) && footprint.MayHold(entry.Place))
        || ListedPlaces(footprint.Cube.Sector).Any(place => footprint.MayHold(SkyVector.Towards(place)));

    /// <summary>About how many of them each tile of a cube holds. A tile that is left out holds none.</summary>
    public Dictionary<Tile, int> CountIn(CcdWcs wcs, TileReader reader)
    {
        var outline = reader.Outline(default(Tile).Whole);
        var (sector, year) = (outline.Identity.Sector, StampField.Of(outline).JulianYear);
        var cones = Tile.All.Select(tile => TicCone.Of(reader.Outline(tile.Whole)));
        var entries = known ?? tic.Value.Within(cones, choice.Magnitude!.Value, cancellation)?.Entries ?? [];
        var places = entries.Where(entry => IsBrightEnough(entry) && IsAskedIn(entry, sector)).Select(entry => entry.At(year).ToPosition());
        var counts = places.Concat(ListedPlaces(sector)).Select(wcs.TileOf).OfType<Tile>().CountBy(tile => tile).ToDictionary();
        foreach (var listed in ListedPlaces(sector).Select(wcs.Locate).OfType<CcdPosition>())
        {
            foreach (var tile in Corners.Select(corner => Tile.At(listed.Plus(new(corner.X, corner.Y)))).OfType<Tile>())
            {
                counts.TryAdd(tile, 1);
            }
        }

        return counts;
    }

    private bool IsBrightEnough(CatalogEntry entry) => !entry.IsSpurious && (choice.Magnitude is null || entry.TessMagnitude <= choice.Magnitude);

    private bool IsAskedIn(CatalogEntry entry, Sector? sector) => choice.List is null || choice.Lists(entry.Tic, sector);

    private IEnumerable<SkyPosition> ListedPlaces(Sector? sector) => choice.PlacesIn(sector).Select(place => place.Position);
}
