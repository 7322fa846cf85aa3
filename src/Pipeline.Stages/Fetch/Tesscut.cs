using System.IO.Compression;
using System.Text.Json;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch;

/// <summary>MAST's service that cuts stamps from the full frames.</summary>
internal sealed class Tesscut(ArchiveConnection connection, CacheLayout cache)
{
    // A cutout has five 4-byte images a row, and a double-length sector of 200-second frames has under 30,000 rows.
    private const long MostRows = 50_000;
    private const long BytesAPixel = 20;

    /// <summary>The cutouts of a position in some sectors, or in all if none is named. A star may be on two cameras at once.</summary>
    public async Task<Resolution> FindAsync(CutoutRequest request, IReadOnlyList<Sector> sectors, CancellationToken cancellation)
    {
        var found = (sectors.Count > 0 || !connection.Options.Offline ? sectors : cache.KnownSectors()).SelectMany(sector => Known(request, sector)).ToList();
        var fault = ArchiveFault.Absence("TESScut has no full-frame images that cover it");
        if (found.Count == 0 || sectors.Except(found.Select(cutout => cutout.Sector)).Any())
        {
            try
            {
                found = [.. (await ObservedAsync(request, cancellation)).Where(cutout => sectors.Count == 0 || sectors.Contains(cutout.Sector))];
                found.ForEach(cache.Remember);
            }
            catch (InputException error) when (error.InnerException is ArchiveFault inner)
            {
                fault = inner;
            }
        }

        var missing = sectors.Count == 0 && found.Count == 0 ? [null] : sectors.Except(found.Select(cutout => cutout.Sector)).Cast<Sector?>();
        return new(
            [.. found.Distinct().OrderBy(cutout => cutout.PixelFile, StringComparer.Ordinal)],
            [.. missing.Select(sector => new Unresolved(SearchName.OfCutout(request, sector), fault.About(Describe(request, sector))))]);
    }

    /// <summary>Asks for one sector at a time, because a request for all of them tends to time out.</summary>
    public Download DownloadOf(CutoutName cutout, string destination)
    {
        var request = cutout.Request;
        var limit = MostRows * ((BytesAPixel * cutout.Request.Shape.PixelCount) + 100);
        var url = connection.MastUrl(
            $"tesscut/api/v0.1/astrocut?ra={request.Ra}&dec={request.Dec}&x={request.Shape.Width}&y={request.Shape.Height}&units=px&sector={cutout.Sector}");
        return new(url, destination, Describe(request, cutout.Sector), partial => Unpack(partial, cutout, limit)) { MaxBytes = 2 * limit, IsZipMadeOnRequest = true };
    }

    private IEnumerable<CutoutName> Known(CutoutRequest request, Sector sector) => cache.KnownNames(sector)
        .Select(CutoutName.Parse)
        .OfType<CutoutName>()
        .Where(cutout => cutout.Sector == sector && cutout.Request.IsSameAs(request))
        .OrderBy(cutout => cutout.PixelFile, StringComparer.Ordinal)
        .DistinctBy(cutout => cutout.Detector);

    private Task<List<CutoutName>> ObservedAsync(CutoutRequest request, CancellationToken cancellation)
    {
        var url = connection.MastUrl($"tesscut/api/v0.1/sector?ra={request.Ra}&dec={request.Dec}&radius=0");
        return connection.ObtainAsync(
            Describe(request, null),
            url,
            connection.Options.QueryDeadline,
            token => connection.SendAsync(url, _ => { }, async reply => (await reply.ReadObjectAsync()).Rows("results").Select(Cutout).ToList(), token),
            cancellation);

        CutoutName Cutout(JsonElement row) =>
            (StarNumbers.Sector(row.Text("sector")), row.Whole("camera"), row.Whole("ccd")) is ({ } sector, >= 1 and <= 4 and var camera, >= 1 and <= 4 and var ccd)
                ? new(request, sector, new((int)camera, (int)ccd))
                : throw new ArchiveFault($"TESScut sent {Excerpt.Of(row.GetRawText(), 120)} in place of a sector, camera and CCD", Retryability.Final);
    }

    private static RequestSubject Describe(CutoutRequest request, Sector? sector) => new(
        $"The cutout at {request.Ra},{request.Dec}{(sector is null ? "" : $" in sector {sector}")}",
        "Or make the cutout on TESScut's web page and give that file to `jointphot run`.")
    {
        IfAbsent = "Check the position and the sector.",
    };

    /// <summary>Entries are told apart by their headers. Their names are never used.</summary>
    private static void Unpack(PartialDownload partial, CutoutName cutout, long limit)
    {
        RequireZip(partial.Path);
        try
        {
            using var zip = ZipFile.OpenRead(partial.Path);
            foreach (var entry in zip.Entries.Where(entry => entry.Length > 0 && entry.Length <= limit).Take(16))
            {
                Extract(entry, partial.UnpackedPath);
                var identity = ProductProbe.Identify(partial.UnpackedPath).Identity;
                if ((identity.Detector ?? cutout.Detector) == cutout.Detector)
                {
                    ProductChecks.Cutout(partial.UnpackedPath, cutout);
                    return;
                }
            }
        }
        catch (InvalidDataException e)
        {
            throw new InputException(ProblemKind.FailedChecksum, partial.Path, "its zip archive is damaged", "", e);
        }

        throw new InputException(ProblemKind.WrongProduct, partial.Path, $"it holds no cutout of that size from camera {cutout.Detector.Camera}, CCD {cutout.Detector.Ccd}", "");
    }

    private static void Extract(ZipArchiveEntry entry, string path)
    {
        using var packed = entry.Open();
        using var file = File.Create(path);
        var crc = new System.IO.Hashing.Crc32();
        var buffer = new byte[1 << 16];
        for (int count; file.Position <= entry.Length && (count = packed.Read(buffer)) > 0;)
        {
            crc.Append(buffer.AsSpan(0, count));
            file.Write(buffer, 0, count);
        }

        if (crc.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw new InvalidDataException();
        }
    }

    /// <summary>With no data, TESScut sends a JSON message with status 200.</summary>
    private static void RequireZip(string path)
    {
        var start = ProductChecks.StartOf(path);
        if (start is not [(byte)'P', (byte)'K', ..])
        {
            throw JsonReplies.ParseObject(start)?.Text("msg") is { Length: > 0 } message
                ? ArchiveFault.Absence($"TESScut made no cutout, saying {Excerpt.Of(message, 200)}")
                : JsonReplies.Unexpected(start, "a zip archive");
        }
    }
}
