using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch.Bucket;

public sealed class BucketTests : ArchiveTestBase
{
    private static readonly CubeName Cube = new(new(13), new(2, 1));
    private static readonly CcdStamp StarsTile = Tile.At(new(1200, 800))!.Value.Whole;

    public BucketTests() => Mast.Cubes[MockCube.FileName] = new MockCube().Write(Folder.PathOf("cube.fits"), new CubeStar(1, 1200, 800));

    [Theory]
    [InlineData("none")]
    [InlineData("cut short")]
    [InlineData("cut short, of no declared length")]
    [InlineData("ignores Range")]
    [InlineData("another range")]
    [InlineData("busy")]
    public void Tile_IsWhatTheFileHolds_ThroughFaultsThatPass(string fault)
    {
        var reader = Reader(Archive);
        Mast.Requests.Clear();
        Mast.Spoil("cube.fits", fault == "none" ? 0 : 3, reply => Spoiled(reply, fault));

        Assert.Equal(FromDisk(), Pixels(reader));
        Assert.Equal(78 + (fault == "none" ? 0 : 3), Mast.Requests.Count);
    }

    [Fact]
    public void StalledReply_IsAskedForAgain()
    {
        var reader = Reader(Client(Options with { StallTimeout = TimeSpan.FromSeconds(0.5), RetryDelay = TimeSpan.FromMilliseconds(1) }, TimeProvider.System));
        Mast.Spoil("cube.fits", 1, reply => reply with { StopAfter = 100, Stall = true });

        Assert.Equal(FromDisk(), Pixels(reader));
        Assert.Contains(Warnings, warning => warning.Contains("stalled", StringComparison.Ordinal));
    }

    [Fact]
    public void ServerThatAlwaysIgnoresRange_IsRefused_WithoutWaitingForItsBody()
    {
        Mast.Interfere = (_, reply) => Spoiled(reply, "ignores Range");

        var error = Assert.Throws<InputException>(() => Reader(Archive));

        Assert.Contains("ignored the request for a range of bytes. Check the setting archive.bucket_url", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CubeThatIsReplaced_IsNotMixedWithTheOld()
    {
        var reader = Reader(Archive);
        Mast.ETag = "\"second\"";
        Mast.Requests.Clear();

        Assert.Contains("replaced it during the run", Assert.Throws<InputException>(() => Pixels(reader)).Message, StringComparison.Ordinal);
        Assert.Single(Mast.Requests);
    }

    [Fact]
    public void RequestsInFlight_AreAsManyAsTheConnections_ForAnyNumberOfTiles()
    {
        var reader = Reader(Client(Options with { Connections = 3 }, TimeProvider.System));
        var (now, seen) = (0, new System.Collections.Concurrent.ConcurrentBag<int>());
        using var together = new ManualResetEventSlim();
        Mast.Interfere = (_, reply) =>
        {
            seen.Add(Interlocked.Increment(ref now));
            if (seen.Contains(3))
            {
                together.Set();
            }

            together.Wait(TimeSpan.FromSeconds(10));
            Interlocked.Decrement(ref now);
            return reply;
        };

        Parallel.Invoke(() => Pixels(reader), () => Pixels(reader));

        Assert.Equal(3, seen.Max());
    }

    [Fact]
    public void AbsentCube_NamesTheOptions()
    {
        var error = Assert.Throws<InputException>(() => BucketObject.Open(Archive.Connection, Cube with { Sector = new(99) }, default));

        Assert.Contains("tess-s0099-2-1-cube.fits", error.Message, StringComparison.Ordinal);
        Assert.Contains("Check --sector, --camera and --ccd", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Wcs_IsCached_AndFetchedAgainIfThatIsDamaged()
    {
        var star = MockCube.SkyAt(2000, 30);
        var first = Pointings(Archive).Of(Cube, default).Locate(star);

        Assert.Equal(first, Pointings(Client(Options with { Offline = true })).Of(Cube, default).Locate(star));
        File.WriteAllText(Folder.PathOf("cache/wcs/tess-s0013-2-1-wcs.fits"), "SIMPLE  =");
        Assert.Equal(first, Pointings(Archive).Of(Cube, default).Locate(star));
        Assert.Equal(2000, first!.Value.Column, 1e-6);
    }

    private static MockReply Spoiled(MockReply reply, string fault) => fault switch
    {
        "cut short" => reply with { StopAfter = 100 },
        "cut short, of no declared length" => reply with { StopAfter = 100, DeclareLength = false },
        "ignores Range" => new(new byte[100]) { DeclareLength = false, Stall = true },
        "another range" => new(new byte[reply.Body.Length], 206)
        {
            Headers = [$"Content-Range: bytes 0-{reply.Body.Length - 1}/{reply.Headers[0].Split('/')[1]}", reply.Headers[1]],
        },
        _ => MockReply.Text("SlowDown", 503),
    };

    private static SectorPointings Pointings(MastArchive archive) => new(archive.Connection, archive.Cache);

    private static TileReader Reader(MastArchive archive) => new(FullFrameCube.Open(BucketObject.Open(archive.Connection, Cube, default), default), new());

    private static float[] Pixels(TileReader reader)
    {
        using var file = reader.Read(StarsTile, new(), default);
        return file.Cube.Rates.ToArray();
    }

    private float[] FromDisk()
    {
        using var file = new FileRanges(Mast.Cubes[MockCube.FileName]);
        var pixels = Pixels(new(FullFrameCube.Open(file, default), new()));
        Assert.Contains(pixels, rate => rate > 1000);
        return pixels;
    }
}
