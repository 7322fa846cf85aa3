using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Fetch;

/// <summary>The TIC's stars round a stamp, kept in the cache as a CSV file that --catalog also reads.</summary>
internal sealed class TicNeighbours(ArchiveConnection connection, CacheLayout cache)
{
    /// <summary>A star of this magnitude gives 9 e-/s in all, far below the sky in one pixel.</summary>
    private const double FaintestMagnitude = 18;

    /// <summary>The TIC's places are for 2000. This lets in a star that has since moved onto the stamp at 3 arcseconds a year.</summary>
    private const double MotionArcseconds = 90;

    private static readonly string[] Columns = ["ID", "ra", "dec", "pmRA", "pmDEC", "Tmag", "disposition", "duplicate_id"];

    /// <exception cref="InputException">The file has no WCS, or the stars are neither in the cache nor to be had.</exception>
    public async Task<CachedFile> FetchAsync(PixelFile file, CancellationToken cancellation)
    {
        var field = StampField.Of(file);
        var centre = field.Centre.ToPosition();
        var (ra, dec) = (Math.Round(centre.RaDegrees, 4) % 360, Math.Round(centre.DecDegrees, 4));
        var arcseconds = Math.Ceiling((double.RadiansToDegrees(field.RadiusRadians) * 3600) + MotionArcseconds);
        var path = Path.Combine(cache.Tic, string.Create(CultureInfo.InvariantCulture, $"tic_{ra:F4}_{dec:F4}_{arcseconds}.csv"));
        if (File.Exists(path))
        {
            return new(path, Downloaded: false);
        }

        var subject = new RequestSubject($"The list of TIC stars round {Path.GetFileName(file.Path)}", "Or give --catalog a CSV file of TIC or Gaia rows, or run without a catalogue.");
        var parameters = new JsonObject
        {
            ["columns"] = string.Join(',', Columns),
            ["filters"] = new JsonArray(MastQuery.Between("Tmag", -10, FaintestMagnitude)),
            ["ra"] = ra,
            ["dec"] = dec,
            ["radius"] = arcseconds / 3600,
        };
        var rows = await connection.QueryAsync(subject, "Mast.Catalogs.Filtered.Tic.Position.Rows", parameters, cancellation);

        // No such circle of the real sky is empty, and a wrong answer in the cache would stay there.
        if (rows.Count == 0 || !rows.All(IsStar))
        {
            throw new ArchiveFault(rows.Count == 0 ? "the archive sent no stars" : "the archive sent a row that is not a star", Retryability.Final).About(subject);
        }

        AtomicFile.Write(path, stream => Write(stream, rows));
        return new(path, Downloaded: true);
    }

    private static bool IsStar(JsonElement row) => StarNumbers.Tic(row.Text("ID")) is not null && row.Number("ra") is >= 0 and <= 360 && row.Number("dec") is >= -90 and <= 90;

    private static void Write(Stream stream, List<JsonElement> rows)
    {
        using var csv = new CsvWriter(stream, Columns);
        foreach (var row in rows)
        {
            csv.WriteRow(
                StarNumbers.Tic(row.Text("ID"))?.Value, row.Number("ra"), row.Number("dec"), row.Number("pmRA"), row.Number("pmDEC"), row.Number("Tmag"), row.Text("disposition"), row.Whole("duplicate_id"));
        }
    }
}
