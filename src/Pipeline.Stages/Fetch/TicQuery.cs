using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fetch;

/// <summary>MAST's cone search of the TESS Input Catalog.</summary>
internal static class TicQuery
{
    public static string[] Columns { get; } = ["ID", "ra", "dec", "pmRA", "pmDEC", "Tmag", "disposition", "duplicate_id"];

    /// <summary>Rows of <see cref="Columns"/>, each with a valid number and position.</summary>
    /// <exception cref="InputException">They could not be obtained.</exception>
    public static async Task<List<JsonElement>> StarsAsync(ArchiveConnection connection, RequestSubject subject, TicCone cone, double faintestMagnitude, CancellationToken cancellation)
    {
        var parameters = new JsonObject
        {
            ["columns"] = string.Join(',', Columns),
            ["filters"] = new JsonArray(MastQuery.Between("Tmag", -10, faintestMagnitude)),
            ["ra"] = cone.Centre.RaDegrees,
            ["dec"] = cone.Centre.DecDegrees,
            ["radius"] = cone.RadiusArcseconds / 3600,
        };
        var rows = await connection.QueryAsync(subject, "Mast.Catalogs.Filtered.Tic.Position.Rows", parameters, cancellation);
        return rows.TrueForAll(row => StarNumbers.Tic(row.Text("ID")) is not null && row.Position("ra", "dec") is not null)
            ? rows
            : throw new ArchiveFault("the archive sent a row that is not a star", Retryability.Final).About(subject);
    }
}
