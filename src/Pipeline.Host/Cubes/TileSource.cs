using Pipeline.Host.Batches;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Host.Cubes;

/// <summary>What all the tiles of a batch share.</summary>
/// <param name="Tic">Gives their stars, unless the user has a catalogue.</param>
internal sealed record TileSupply(Lazy<TicRegions> Tic)
{
    public TileMemory Memory { get; } = new();

    /// <summary>One tile is read at a time, with every connection. So each is ready as early as it can be, and is fitted while the next is read.</summary>
    public Lock ReadingTurn { get; } = new();
}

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

    public long BytesToRead => reader.Cube.BytesOf(tile.Shape.PixelCount);

    public override TargetName NameOf(string source) => TargetName.Of(source) with { Folder = TargetName.Of(Sources.FileOf(source)).Stem };

    public override string FolderOf(TargetName field, CatalogStar star) =>
        $"{field.Folder}{(field.Tag is null ? "" : $"_{field.Tag}")}/{StarFolder.Of(star.Tic, FieldRoster.ShortName(star))}";

    // By the cube's WCS and not the tile's, so that rounding cannot give a star on a seam to both tiles or to neither.
    public override bool Owns(FieldStar star) => reader.Cube.Wcs.TileOf(star.Star.Position) == tile;

    public override ReadyPixels Prepare(Batch batch, WorkItem item, CancellationToken cancellation) =>
        new((long)sizeof(float) * Tile.MostPixels * Frames, () => reader.Outline(tile));

    public override PixelFile ReadFrames(CancellationToken cancellation)
    {
        using var turn = supply.ReadingTurn.EnterScope();
        return reader.Read(tile, supply.Memory, cancellation);
    }

    public override IReadOnlyList<CatalogStar> Catalog(Batch batch, PixelFile file, CancellationToken cancellation)
    {
        var faintest = Math.Max(TicNeighbours.FaintestMagnitude, batch.Choice!.Magnitude ?? 0);
        return (batch.Catalog ?? supply.Tic.Value.Within([TicCone.Of(file)], faintest, cancellation))?.Near(file) ?? [];
    }
}
