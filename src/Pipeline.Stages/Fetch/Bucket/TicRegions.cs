using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>
/// The TIC over a large area. It is fetched and cached in the cells of a grid on the sky, so neighbouring tiles, other sectors and
/// other processes never ask for a star again. Thread-safe.
/// </summary>
/// <param name="connection">The archive.</param>
/// <param name="cache">Keeps each cell as a CSV file that --catalog also reads.</param>
/// <param name="warn">Is told of a cell for which the archive sent nothing.</param>
internal sealed class TicRegions(ArchiveConnection connection, CacheLayout cache, Action<string> warn)
{
    // No cell of the real sky lacks stars of this magnitude, so an empty answer is known to be wrong.
    private const int ShallowestDepth = 11;

    // To this magnitude cells are 2 degrees wide, and beyond it half a degree. Either holds up to some 100,000 stars in the Galactic plane.
    private const int WideCellDepth = 14;

    /// <summary>At least the stars to some magnitude in some circles; null if there are none.</summary>
    /// <exception cref="InputException">They are neither in the cache nor obtainable.</exception>
    public Catalog? Within(IEnumerable<TicCone> cones, double faintestMagnitude, CancellationToken cancellation)
    {
        var depth = Math.Max(ShallowestDepth, (int)Math.Ceiling(faintestMagnitude));
        var cells = cones.SelectMany(cone => SkyCell.Covering(cone, depth <= WideCellDepth ? 2 : 0.5)).Distinct().ToList();
        var options = new ParallelOptions { MaxDegreeOfParallelism = connection.Options.Connections, CancellationToken = cancellation };
        Parallel.ForEachAsync(cells.FindAll(cell => !File.Exists(PathOf(cell, depth))), options, (cell, token) => FetchAsync(cell, depth, token)).GetAwaiter().GetResult();
        return Catalog.Join(cells.Select(cell => PathOf(cell, depth)).Where(File.Exists).Select(Catalog.Read));
    }

    private async ValueTask FetchAsync(SkyCell cell, int depth, CancellationToken cancellation)
    {
        var path = PathOf(cell, depth);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var turn = await FileLock.AcquireAnyAsync([$"{path}.lock"], connection.Clock, cancellation);
        if (File.Exists(path))
        {
            return;
        }

        var cone = cell.Enclosure();
        var subject = new RequestSubject(
            FormattableString.Invariant($"The list of TIC stars around {cone.Centre.RaDegrees:F2},{cone.Centre.DecDegrees:F2}"),
            "Or give --catalog a file of TIC or Gaia rows.")
        {
            IfOffline = "Run once without --offline.",
        };
        var rows = await TicQuery.StarsAsync(connection, subject, cone, depth, cancellation);
        rows.RemoveAll(row => SkyCell.Of(row.Position("ra", "dec")!.Value, cell.Degrees) != cell);
        if (rows.Count == 0)
        {
            warn($"{subject.Name} is empty, so stars there may be missed. The next run will ask again.");
            return;
        }

        AtomicFile.Write(path, stream => TicNeighbours.Write(stream, rows));
    }

    private string PathOf(SkyCell cell, int depth) => Path.Combine(cache.Tic, $"to{depth}", $"{cell}.csv");
}
