using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>MAST's searches of the TESS Input Catalog.</summary>
internal static class TicQuery
{
    public static string[] Columns { get; } = ["ID", "ra", "dec", "pmRA", "pmDEC", "Tmag", "disposition", "duplicate_id"];

    /// <summary>Rows of <see cref="Columns"/>, each with a valid number and position.</summary>
    /// <exception cref="InputException">They could not be obtained.</exception>
    public static Task<List<JsonElement>> StarsAsync(
        ArchiveConnection connection, RequestSubject subject, TicCone cone, double faintestMagnitude, CancellationToken cancellation)
    {
        var parameters = new JsonObject
        {
            ["filters"] = new JsonArray(MastQuery.Between("Tmag", -10, faintestMagnitude)),
            ["ra"] = cone.Centre.RaDegrees,
            ["dec"] = cone.Centre.DecDegrees,
            ["radius"] = cone.RadiusArcseconds / 3600,
        };
        return RowsAsync(connection, subject, "Mast.Catalogs.Filtered.Tic.Position.Rows", parameters, cancellation);
    }

    /// <summary>The same, of those of some numbers that the TIC has.</summary>
    /// <exception cref="InputException">They could not be obtained.</exception>
    public static Task<List<JsonElement>> StarsAsync(
        ArchiveConnection connection, RequestSubject subject, IEnumerable<TicId> numbers, CancellationToken cancellation)
    {
        var parameters = new JsonObject { ["filters"] = new JsonArray(MastQuery.OneOf("ID", numbers.Select(tic => $"{tic}"))) };
        return RowsAsync(connection, subject, "Mast.Catalogs.Filtered.Tic.Rows", parameters, cancellation);
    }

    private static async Task<List<JsonElement>> RowsAsync(
        ArchiveConnection connection, RequestSubject subject, string service, JsonObject parameters, CancellationToken cancellation)
    {
        parameters["columns"] = string.Join(',', Columns);
        var rows = await connection.QueryAsync(subject, service, parameters, cancellation);
        return rows.TrueForAll(row => StarNumbers.Tic(row.Text("ID")) is not null && row.Position("ra", "dec") is not null)
            ? rows
            : throw new ArchiveFault("the archive sent a row that is not a star", Retryability.Final).About(subject);
    }
}
