using System.Text.Json;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch;

/// <summary>The TIC's stars around a stamp, kept in the cache as a CSV file that --catalog also reads.</summary>
internal sealed class TicNeighbours(ArchiveConnection connection, CacheLayout cache)
{
    /// <summary>A star of this magnitude gives 9 e-/s in all, far below the sky in one pixel.</summary>
    public const double FaintestMagnitude = 18;

    /// <exception cref="InputException">The stars are neither in the cache nor obtainable.</exception>
    public async Task<CachedFile> FetchAsync(TicCone cone, CancellationToken cancellation)
    {
        var path = Path.Combine(cache.Tic, $"{cone}.csv");
        if (File.Exists(path))
        {
            return new(path, Downloaded: false);
        }

        var subject = new RequestSubject(
            FormattableString.Invariant($"The list of TIC stars around {cone.Centre.RaDegrees:F4},{cone.Centre.DecDegrees:F4}"),
            "Or give --catalog a file of TIC or Gaia rows, or do without (run --catalog none, fetch --no-catalog).");
        var rows = await TicQuery.StarsAsync(connection, subject, cone, FaintestMagnitude, cancellation);

        // No such circle of the real sky is empty, and a wrong answer in the cache would stay there.
        if (rows.Count == 0)
        {
            throw new ArchiveFault("the archive sent no stars", Retryability.Final).About(subject);
        }

        AtomicFile.Write(path, stream => Write(stream, rows));
        return new(path, Downloaded: true);
    }

    /// <summary>Writes rows of <see cref="TicQuery"/> as a catalogue.</summary>
    public static void Write(Stream stream, List<JsonElement> rows)
    {
        using var csv = new CsvWriter(stream, TicQuery.Columns);
        foreach (var row in rows)
        {
            csv.WriteRow(
                StarNumbers.Tic(row.Text("ID"))?.Value, row.Number("ra"), row.Number("dec"), row.Number("pmRA"), row.Number("pmDEC"), row.Number("Tmag"), row.Text("disposition"), row.Whole("duplicate_id"));
        }
    }
}
