using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.State;

/// <summary>The cells of summary.csv that say which star and observation a target is.</summary>
internal static class SummaryIdentity
{
    public static Row Cells(TargetIdentity? identity) => new()
    {
        ["tic"] = identity?.Tic?.Value,
        ["sector"] = identity?.Sector?.Number,
        ["camera"] = identity?.Detector?.Camera,
        ["ccd"] = identity?.Detector?.Ccd,
        ["ra_deg"] = identity?.Position?.RaDegrees,
        ["dec_deg"] = identity?.Position?.DecDegrees,
        ["tess_mag"] = identity?.TessMagnitude,
    };

    public static TargetIdentity Of(Row row) => new(
        row["tic"] is double tic ? new TicId((long)tic) : null,
        row["sector"] is double sector ? new Sector((int)sector) : null,
        row["camera"] is double camera && row["ccd"] is double ccd ? new Detector((int)camera, (int)ccd) : null,
        row["ra_deg"] is double ra && row["dec_deg"] is double dec ? new SkyPosition(ra, dec) : null,
        row["tess_mag"] is double magnitude ? magnitude : null);
}
