using System.Text.Json;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>The circle of sky around a CCD's corners in a sector. It tells which cubes are worth opening; their own WCS decides the rest.</summary>
internal sealed record Footprint(CubeName Cube, SkyVector Centre, double Reach)
{
    // In radians: 30 pixels, for the archive's rough corners and for proper motion.
    private const double Slack = 0.003;

    /// <summary>Those of every CCD in every sector so far.</summary>
    /// <exception cref="InputException">They could not be obtained.</exception>
    public static List<Footprint> Fetch(ArchiveConnection connection, CancellationToken cancellation)
    {
        var url = connection.BucketUrl($"{CubeName.MissionFolder}footprints/tess_ffi_footprint_cache.json");
        const string ByHand = "Or name the CCD with --sector, --camera and --ccd.";
        var subject = new RequestSubject("The list of the CCDs' footprints", ByHand) { IfAbsent = $"Check the setting archive.bucket_url. {ByHand}" };
        return connection.ObtainAsync(
            subject,
            url,
            connection.Options.QueryDeadline,
            token => connection.SendAsync(url, _ => { }, async reply => Parse(await reply.ReadObjectAsync()), token),
            cancellation).GetAwaiter().GetResult();
    }

    public bool MayHold(SkyVector star) => star.DistanceTo(Centre) <= Reach + Slack;

    // The file has an array for each column.
    private static List<Footprint> Parse(JsonElement table) =>
        [.. table.Rows("obs_id").Zip(table.Rows("s_region"), (id, region) => Parse($"{id}", $"{region}")).OfType<Footprint>()
            .DistinctBy(footprint => footprint.Cube)];

    private static Footprint? Parse(string id, string region)
    {
        if (CubeName.Parse(id) is not { } cube)
        {
            return null;
        }

        // Such as "POLYGON 324.5 -33.1 338.6 -38.5 ...".
        var degrees = region.Split(' ').Select(word => PlainNumber.Real(word)).OfType<double>().ToList();
        var corners = degrees.Count >= 6 && degrees.Count % 2 == 0
            ? degrees.Chunk(2).Select(pair => SkyVector.Towards(new SkyPosition(pair[0], pair[1]))).ToList()
            : throw new ArchiveFault($"the archive gives {Excerpt.Of(region, 80)} as the outline of {cube}", Retryability.Final);
        var centre = SkyVector.Towards(corners.Aggregate((sum, corner) => sum.Plus(corner, 1)).ToPosition());
        return new(cube, centre, corners.Max(centre.DistanceTo));
    }
}
