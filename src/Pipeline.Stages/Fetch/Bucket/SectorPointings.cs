using System.Collections.Concurrent;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>Each CCD's WCS in each sector, read from the archive's cube and then kept in the cache. Thread-safe.</summary>
internal sealed class SectorPointings(ArchiveConnection connection, CacheLayout cache)
{
    // A batch of cutouts asks once for each CCD, even if the answer is a failure.
    private readonly ConcurrentDictionary<CubeName, Lazy<CcdWcs>> known = new();

    /// <summary>Where a CCD pointed in a sector.</summary>
    /// <exception cref="InputException">That is neither in the cache nor obtainable.</exception>
    public CcdWcs Of(CubeName cube, CancellationToken cancellation) => known.GetOrAdd(cube, _ => new(() => Cached(cube) ?? Fetch(cube, cancellation))).Value;

    /// <summary>Null if the cache lacks it, or its file is damaged.</summary>
    public CcdWcs? Cached(CubeName cube)
    {
        try
        {
            return File.Exists(PathOf(cube))
                ? FitsOpener.Read(PathOf(cube), reader => reader.Verify() == ChecksumState.Valid ? CcdWcs.Of(reader.Header) : null)
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private CcdWcs Fetch(CubeName name, CancellationToken cancellation)
    {
        using var source = BucketObject.Open(connection, name, cancellation);
        var cube = FullFrameCube.Open(source, cancellation);
        AtomicFile.Write(PathOf(name), stream => new FitsWriter(stream).WriteHeader(CcdWcs.CardsOf(cube.Frames.Typical)));
        return cube.Wcs;
    }

    private string PathOf(CubeName cube) => Path.Combine(cache.Wcs, $"{cube}-wcs.fits");
}
