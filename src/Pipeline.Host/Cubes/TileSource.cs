using Pipeline.Host.Batches;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Cubes;

/// <summary>A tile of a cube, as a field.</summary>
/// <param name="reader">Reads its cube.</param>
/// <param name="stamp">That of its cube.</param>
/// <param name="tile">The tile.</param>
/// <param name="stars">About how many wanted stars it holds.</param>
/// <param name="supply">What it shares with the others.</param>
internal sealed class TileSource(TileReader reader, FileStamp? stamp, Tile tile, int stars, TileSupply supply) : FieldSource
{
    public override FileStamp? Stamp => stamp;

    public override int ExpectedStars => stars;

    public override bool HasPage => false;

    public int Frames => reader.Cube.FrameCount;

    /// <summary>The TIC is not fetched to tell: its stars fill any tile.</summary>
    public long BytesToRead(Batch batch) => reader.Cube.BytesOf((batch.Catalog is null ? tile.Whole : PixelsNeeded(batch, default)).Shape.PixelCount);

    public override TargetName NameOf(string source) => TargetName.Of(source) with { Folder = TargetName.Of(Sources.FileOf(source)).Stem };

    public override string FolderOf(TargetName field, PixelFile file, CatalogStar star) =>
        $"{field.Folder}{(field.Tag is null ? "" : $"_{field.Tag}")}/{StarFolder.Of(star.Tic, FieldRoster.ShortName(star))}";

    // By the cube's WCS and not the tile's, so that rounding cannot give a star on a seam to both tiles or to neither.
    public override bool Owns(FieldStar star) => reader.Cube.Wcs.TileOf(star.Star.Position) == tile;

    public override ReadyPixels Prepare(Batch batch, WorkItem item, CancellationToken cancellation)
    {
        var needed = PixelsNeeded(batch, cancellation);
        return new((long)sizeof(float) * Math.Max(Tile.UsualPixels, needed.Shape.PixelCount) * Frames, () => reader.Outline(needed))
        {
            ReadFrames = () => supply.Read(reader, needed, cancellation),
        };
    }

    public override IReadOnlyList<CatalogStar> Catalog(Batch batch, PixelFile file, CancellationToken cancellation)
    {
        var faintest = Math.Max(TicNeighbours.FaintestMagnitude, batch.Choice!.Magnitude ?? 0);
        return (batch.Catalog ?? supply.Tic.Value.Within([TicCone.Of(file)], faintest, cancellation))?.Near(file) ?? [];
    }

    // By all of the catalogue's stars and not just those wanted, so that no star's curve depends on which others were asked for.
    private CcdStamp PixelsNeeded(Batch batch, CancellationToken cancellation)
    {
        List<(CcdPosition Place, double? TessMagnitude)> own = [];
        foreach (var star in Catalog(batch, reader.Outline(tile.Whole), cancellation))
        {
            if (reader.Cube.Wcs.Locate(star.Position) is { } place && Tile.At(place) == tile)
            {
                own.Add((place, star.TessMagnitude));
            }
        }

        return own.Count > 0 ? Tile.StampOf(own) : tile.Whole;
    }
}
