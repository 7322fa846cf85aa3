using Pipeline.Host.Archive;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Cubes;

/// <summary>The cubes of a batch, on disk and in the archive's bucket.</summary>
/// <param name="request">Null for a batch of local files.</param>
/// <param name="batch">Gives the jobs, and what the user supplied for headers that lack it.</param>
/// <param name="archive">Gives the bucket and the TIC.</param>
/// <param name="context">For warnings.</param>
internal sealed class CubeLink(CubeRequest? request, BatchRequest batch, ArchiveLink archive, CliContext context) : ICubeLink
{
    private const long OneFrameBytes = FullFrameCube.BytesPerValue * CcdPosition.FrameColumns * CcdPosition.FrameRows;

    private readonly List<IByteRanges> opened = [];
    private readonly TileSupply supply = new(batch.Jobs, new(() => new(archive.Archive.Connection, archive.Archive.Cache, context.ReportWarning)));

    // Every shard asks this of every input, so few are opened.
    public bool IsCube(string path) =>
        !FitsNames.ClaimsPixels(path) && FileStamp.OfInput(path)?.Length > OneFrameBytes && new ProbeCache().Identify(path)?.Kind == ProductKind.Cube;

    public List<WorkItem> ListTiles(IReadOnlyList<string> paths, StarChoice choice, Catalog? catalog, CancellationToken cancellation)
    {
        if (paths.Count == 0 && request is null)
        {
            return [];
        }

        var stars = new WantedStars(choice, catalog, supply.Tic, cancellation);
        var names = request?.Resolve(choice, stars, archive.Archive.Connection, cancellation) ?? [];
        List<WorkItem> items =
        [
            .. paths.SelectMany(path => Tiles(path, () => (FileStamp.OfInput(path), new FileRanges(path)))),
            .. names.SelectMany(name => Tiles(Sources.OfArchive(name.FileName), () => FromBucket(name))),
        ];
        return items.Count > 0 ? items : throw new UsageException(
            $"No {(choice.List is null ? "catalogue star as bright as --all-stars asks" : "listed star")} "
            + $"is on {(request is null ? "the cube" : "the CCDs asked for")}. "
            + "Check the sector and the CCD, and that the catalogue covers them and has magnitudes.");

        (FileStamp?, IByteRanges) FromBucket(CubeName name)
        {
            var file = BucketObject.Open(archive.Archive.Connection, name, cancellation);
            return (new(name.FileName, file.Length, 0, Digest.Of(file.Version)), file);
        }

        List<WorkItem> Tiles(string source, Func<(FileStamp? Stamp, IByteRanges Bytes)> open)
        {
            try
            {
                var (stamp, bytes) = open();
                opened.Add(bytes);
                var cube = FullFrameCube.Open(bytes, cancellation);
                var reader = new TileReader(cube, batch.Options.Pipeline.Facts);
                return
                [
                    .. stars.CountIn(cube.Wcs, reader).OrderBy(tile => tile.Key.Index)
                        .Select(tile => new WorkItem(Sources.OfTile(source, tile.Key)) { Field = new TileSource(reader, stamp, tile.Key, tile.Value, supply) }),
                ];
            }
            catch (InputException error)
            {
                return [new(source) { Problem = error, Field = new() }];
            }
        }
    }

    public void Dispose()
    {
        opened.ForEach(bytes => bytes.Dispose());
        supply.Dispose();
    }
}
