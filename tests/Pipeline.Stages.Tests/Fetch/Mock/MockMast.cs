using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Stages.Tests.Fetch.Mock;

/// <summary>A star that the mock archive has observed. Its names are spelled here as MAST's documents give them.</summary>
internal sealed record MockStar(long Tic, int Sector = 13, int Seconds = 120)
{
    public string Stem => Seconds switch
    {
        20 => $"tess2019169103026-s{Sector:D4}-{Tic:D16}-0146-a_fast-",
        120 => $"tess2019169103026-s{Sector:D4}-{Tic:D16}-0146-s_",
        _ => $"hlsp_tess-spoc_tess_phot_{Tic:D16}-s{Sector:D4}_tess_v1_",
    };

    public string PixelFile => Stem + "tp.fits";

    public string LightCurve => Stem + "lc.fits";

    public string UriFolder => Seconds <= 120 ? "mast:TESS/product/" : $"mast:HLSP/tess-spoc/s{Sector:D4}/target/{Tic:0000/0000/0000/0000}/";

    public string ScriptLine => $"curl -C - -L -o {PixelFile} https://mast.stsci.edu/api/v0.1/Download/file/?uri={UriFolder}{PixelFile}\n";
}

/// <summary>MAST's searches, downloads, bulk lists, PRF folder and TESScut, as astroquery uses them, on a loopback port.</summary>
internal sealed class MockMast : IDisposable
{
    private const string CubeFolder = "/bucket/tess/public/mast/";

    private readonly LoopbackServer server;

    public MockMast(params MockStar[] stars)
    {
        Stars = [.. stars];
        server = new(request => Interfere(request, Answer(request)));
    }

    public List<MockStar> Stars { get; }

    /// <summary>Takes a request and its right reply, and gives the reply to send.</summary>
    public Func<MockRequest, MockReply, MockReply> Interfere { get; set; } = (_, reply) => reply;

    /// <summary>The positions that the resolver knows, in degrees.</summary>
    public Dictionary<string, (double Ra, double Dec)> Names { get; } = new(StringComparer.OrdinalIgnoreCase) { ["WASP-126"] = (290, -62) };

    /// <summary>The answer to every cone search of the TIC.</summary>
    public object[] TicRows { get; set; } = MockFiles.TicRows;

    /// <summary>The files on disk that the bucket serves as cubes, by their names there.</summary>
    public Dictionary<string, string> Cubes { get; } = [];

    /// <summary>The polygon of each observation, such as tess-s0013-2-1.</summary>
    public Dictionary<string, string> Footprints { get; } = [];

    public bool HonoursRange { get; set; } = true;

    public string ETag { get; set; } = "\"first\"";

    public int PageSize { get; set; } = 1000;

    public string Url => server.Url;

    public ConcurrentQueue<MockRequest> Requests => server.Requests;

    /// <summary>Options that point here and nowhere else.</summary>
    public ArchiveOptions Options(string cache) => new() { MastUrl = Url + "mast", FilesUrl = Url + "files/", BucketUrl = Url + "bucket", CacheFolder = cache };

    public int Count(string ending) => Requests.Count(request => request.IsFor(ending));

    public int Searches(string service) => Requests.Count(request => request.Asks(service));

    /// <summary>Spoils the first few replies to the requests whose address has some ending.</summary>
    public void Spoil(string ending, int times, Func<MockReply, MockReply> spoil) =>
        Interfere = (request, reply) => request.IsFor(ending) && Interlocked.Decrement(ref times) >= 0 ? spoil(reply) : reply;

    public void Dispose() => server.Dispose();

    public static MockReply Json(object value) => new(JsonSerializer.SerializeToUtf8Bytes(value));

    public static MockReply Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in entries)
            {
                using var entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(bytes);
            }
        }

        return new(packed.ToArray());
    }

    private MockReply Answer(MockRequest request) => request.Path switch
    {
        "/mast/api/v0/invoke" => Search(request.Search!),
        "/mast/api/v0.1/Download/file" => Ranged(request, Product(request.Query["uri"])),
        "/mast/tesscut/api/v0.1/sector" => Json(new { results = Stars.Select(star => star.Sector).Distinct().Select(Footprint) }),
        "/mast/tesscut/api/v0.1/astrocut" => Zip(("cutout.fits", MockFiles.Pixels(new(1, int.Parse(request.Query["sector"]!, CultureInfo.InvariantCulture), 1800)))),
        "/bucket/tess/public/footprints/tess_ffi_footprint_cache.json" when Footprints.Count > 0 =>
            Json(new { obs_id = Footprints.Keys, s_region = Footprints.Values }),
        var path when path.StartsWith(CubeFolder, StringComparison.Ordinal) => CubeRange(request, Cubes.GetValueOrDefault(path[CubeFolder.Length..])),
        var path => Ranged(request, StaticFile(path)),
    };

    private static object Footprint(int sector) => new { sectorName = $"tess-s{sector:D4}-2-1", sector = $"{sector}", camera = "2", ccd = "1" };

    private byte[]? Product(string? uri) =>
        Stars.Find(star => uri == star.UriFolder + star.PixelFile) is { } pixels ? MockFiles.Pixels(pixels)
        : Stars.Find(star => uri == star.UriFolder + star.LightCurve) is { } curve ? MockFiles.Curve(curve)
        : null;

    private byte[]? StaticFile(string path)
    {
        if (TemplateName.Parse(path) is { } template && path == $"/files/missions/tess/models/prf_fitsfiles/{template.RelativePath}")
        {
            return MockFiles.Template(template);
        }

        var script = Stars.FindAll(star => star.Seconds <= 120
            && path == $"/files/missions/tess/download_scripts/sector/tesscurl_sector_{star.Sector}_{(star.Seconds == 20 ? "fast-" : "")}tp.sh");
        var list = Stars.FindAll(star => star.Seconds > 120 && path == $"/files/hlsps/tess-spoc/target_lists/s{star.Sector:D4}.csv");
        return script.Count > 0 ? MockReply.Text("#!/bin/sh\n" + string.Concat(script.Select(star => star.ScriptLine))).Body
            : list.Count > 0 ? MockReply.Text("#TIC_ID,RA,DEC\n" + string.Concat(list.Select(star => $"{star.Tic:D16},290.0,-62.0\n"))).Body
            : null;
    }

    private MockReply Ranged(MockRequest request, byte[]? file)
    {
        if (file is null)
        {
            return MockReply.Text("Not found", 404);
        }

        if (!HonoursRange || request.Headers["Range"] is not { } range || (request.Headers["If-Range"] ?? ETag) != ETag)
        {
            return new(file) { Headers = [$"ETag: {ETag}"] };
        }

        var from = int.Parse(range["bytes=".Length..^1], CultureInfo.InvariantCulture);
        return from < file.Length
            ? new(file[from..], 206) { Headers = [$"Content-Range: bytes {from}-{file.Length - 1}/{file.Length}"] }
            : new([], 416) { Headers = [$"Content-Range: bytes */{file.Length}"] };
    }

    private MockReply CubeRange(MockRequest request, string? path)
    {
        if (path is null)
        {
            return MockReply.Text("NoSuchKey", 404);
        }

        using var cube = File.OpenHandle(path);
        var ends = Array.ConvertAll(request.Headers["Range"]!["bytes=".Length..].Split('-'), end => long.Parse(end, CultureInfo.InvariantCulture));
        var bytes = new byte[ends[1] - ends[0] + 1];
        RandomAccess.Read(cube, bytes, ends[0]);
        return new(bytes, 206) { Headers = [$"Content-Range: bytes {ends[0]}-{ends[1]}/{RandomAccess.GetLength(cube)}", $"ETag: {ETag}"] };
    }

    private MockReply Search(JsonNode request)
    {
        var parameters = request["params"]!;
        if ((string?)request["service"] == "Mast.Name.Lookup")
        {
            var known = Names.TryGetValue((string)parameters["input"]!, out var place) && (string?)parameters["format"] == "json";
            return Json(new { resolvedCoordinate = known ? new[] { new { resolver = "SIMBAD", ra = place.Ra, decl = place.Dec } } : [], status = "" });
        }

        List<object> rows = (string?)request["service"] switch
        {
            // Identifiers that are declared as text arrive as numbers.
            "Mast.Caom.Filtered" => [.. Stars.Where(star => parameters["filters"]!.AsArray().All(filter => Passes(star, filter!))).Select(star => new { obsid = Stars.IndexOf(star) })],
            "Mast.Caom.Products" =>
            [
                .. ((string)parameters["obsid"]!).Split(',').Select(id => Stars[int.Parse(id, CultureInfo.InvariantCulture)])
                    .SelectMany(star => new[] { star.LightCurve, star.Stem + "dvr.pdf", star.PixelFile }).Select(name => new { productFilename = name }),
            ],
            "Mast.Catalogs.Filtered.Tic.Rows" =>
                [.. TicRows.Where(
                    row => parameters["filters"]![0]!["values"]!.AsArray().Any(id => $"{id}" == $"{JsonSerializer.SerializeToNode(row)!["ID"]}"))],
            "Mast.Catalogs.Filtered.Tic.Position.Rows" => [.. TicRows],
            _ => [],
        };
        var page = (int)request["page"]!;
        var paging = new { page, pageSize = PageSize, pagesFiltered = (rows.Count + PageSize - 1) / PageSize };
        return Json(new { status = "COMPLETE", msg = "", data = rows.Skip((page - 1) * PageSize).Take(PageSize), paging });
    }

    private static bool Passes(MockStar star, JsonNode filter)
    {
        var values = filter["values"]!.AsArray();
        bool Has(string value) => values.Any(item => (string?)item == value);
        return (string?)filter["paramName"] switch
        {
            "project" => Has("TESS"),
            "provenance_name" => Has(star.Seconds <= 120 ? "SPOC" : "TESS-SPOC"),
            "dataproduct_type" => Has("timeseries"),
            "target_name" => Has($"{star.Tic}"),
            "sequence_number" => Has($"{star.Sector}"),
            "t_exptime" => star.Seconds >= (double)values[0]!["min"]! && star.Seconds <= (double)values[0]!["max"]!,
            _ => false,
        };
    }
}
