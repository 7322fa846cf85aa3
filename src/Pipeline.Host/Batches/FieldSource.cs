using Pipeline.Host.State;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;

namespace Pipeline.Host.Batches;

/// <summary>Pixels that can be read as soon as there is room for them.</summary>
/// <param name="Bytes">About how much memory they will take.</param>
/// <param name="Read">Reads them.</param>
/// <param name="Fetched">The downloads that they are among, if any.</param>
internal sealed record ReadyPixels(long Bytes, Func<PixelFile> Read, FetchedFiles? Fetched = null)
{
    /// <summary>Reads the whole file, if <see cref="Read"/> gives one without its frames. It is called only if a star has to be measured.</summary>
    public Func<PixelFile>? ReadFrames { get; init; }
}

/// <summary>Where a field's pixels and stars come from. This is a whole pixel file; a tile of a cube overrides what differs.</summary>
internal class FieldSource
{
    // A crowded field of this size has some 5,000 stars to T = 16.
    private const int MostPixelsInOneFolder = 50_000;

    /// <summary>What the input is like now, if its source is not a file that can be stamped.</summary>
    public virtual FileStamp? Stamp => null;

    /// <summary>What the field counts for in a run's progress until its stars are known.</summary>
    public virtual int ExpectedStars => 1;

    public virtual bool HasPage => true;

    /// <summary>The field's own name. It differs from that of the input's one target, so the two can share an output folder.</summary>
    public virtual TargetName NameOf(string source) => new($"{TargetName.Of(source).Stem}_stars");

    /// <summary>The <see cref="TargetName.Folder"/> of one of its stars. A field too large for one folder spreads them as a cube does.</summary>
    public virtual string FolderOf(TargetName field, PixelFile file, CatalogStar star) =>
        file.Cube.Shape.PixelCount > MostPixelsInOneFolder ? $"{field}/{StarFolder.Of(star.Tic, FieldRoster.ShortName(star))}" : $"{field}";

    /// <summary>Whether a star on its pixels is its own to measure.</summary>
    public virtual bool Owns(FieldStar star) => true;

    /// <summary>Downloads what has to be. It is not called for a field that is up to date.</summary>
    public virtual ReadyPixels Prepare(Batch batch, WorkItem item, CancellationToken cancellation) => TargetFitter.Prepare(batch, item, cancellation);

    /// <summary>Every catalogue star on or near its pixels, the brightest first.</summary>
    public virtual IReadOnlyList<CatalogStar> Catalog(Batch batch, PixelFile file, CancellationToken cancellation) =>
        batch.Catalog?.Near(file) ?? batch.Request.Archive!.FetchNeighbours(file, cancellation);
}
