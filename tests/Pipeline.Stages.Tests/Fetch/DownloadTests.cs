using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class DownloadTests : ArchiveTestBase
{
    private static readonly TemplateName Template = new(TemplateEpoch.Sector4, new(2, 1), 513, 1069);

    private string?[] Ranges => [.. Mast.Requests.Select(request => request.Headers["Range"])];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Fetch_CutBody_IsResumedOrStartedAgain(bool honoursRange)
    {
        Mast.HonoursRange = honoursRange;
        Mast.Spoil(".fits", 2, reply => reply with { StopAfter = 10_000 });

        await AssertFetches();

        Assert.Equal(new[] { null, "bytes=10000-", honoursRange ? "bytes=20000-" : "bytes=10000-" }, Ranges);
    }

    [Fact]
    public async Task Fetch_CutBodyAndNoRetries_LeavesNothingUnderTheNameAndTheNextRunResumes()
    {
        await Interrupt();
        Assert.DoesNotContain(Star.PixelFile, Files);

        await AssertFetches();

        Assert.Equal("bytes=10000-", Ranges[^1]);
    }

    [Fact]
    public async Task Fetch_CutBodyOfUndeclaredLength_IsCaughtByTheFilesStructure()
    {
        Mast.Spoil(".fits", 1, reply => reply with { StopAfter = 8 * 2880, DeclareLength = false });

        await AssertFetches();

        Assert.Contains("truncated", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Fetch_FileChangedSinceTheInterruption_IsNotSpliced()
    {
        var partial = await Interrupt();
        File.WriteAllBytes(partial, new byte[10_000]);
        Mast.ETag = "\"second\"";

        await AssertFetches();

        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(7, 2)]
    public async Task Fetch_LeftoverOfFullLengthOrMore_IsUsedOnlyIfItIsRight(int surplus, int requests)
    {
        File.WriteAllBytes(await Interrupt(), [.. MockFiles.Pixels(Star), .. new byte[surplus]]);

        await AssertFetches();

        Assert.Equal(1 + requests, Mast.Requests.Count);
    }

    [Fact]
    public async Task Fetch_DamagedLeftover_IsReplaced()
    {
        File.WriteAllBytes(await Interrupt(), Damaged(MockFiles.Pixels(Star))[..^100]);

        await AssertFetches();

        Assert.Null(Ranges[^1]);
    }

    [Fact]
    public async Task Fetch_ResumeFromTheWrongPlace_StartsAgain()
    {
        await Interrupt();
        Mast.Spoil(".fits", 1, reply => reply with { Headers = [$"Content-Range: bytes 0-{reply.Body.Length - 1}/{reply.Body.Length}"] });

        await AssertFetches();
    }

    [Fact]
    public async Task Fetch_CopyThatAlwaysFailsItsChecksum_IsTriedTwiceAndNotKept()
    {
        Mast.Interfere = (_, reply) => reply with { Body = Damaged(reply.Body) };

        Assert.Equal(ProblemKind.FailedChecksum, (await AssertFails(Fetch(), Star.PixelFile, "checksum")).Kind);

        Assert.Equal(2, Mast.Requests.Count);
        Assert.Empty(Files);
    }

    [Theory]
    [InlineData(25155311, 13, 120, "TICID 25155311, not 25155310")]
    [InlineData(25155310, 12, 120, "SECTOR 12, not 13")]
    [InlineData(25155310, 13, 20, "cadence is 20 s")]
    public async Task Fetch_FileOfAnotherTarget_IsRefused(long tic, int sector, int seconds, string cause)
    {
        Mast.Interfere = (_, _) => new(MockFiles.Pixels(new(tic, sector, seconds)));

        Assert.Equal(ProblemKind.WrongProduct, (await AssertFails(Fetch(), Star.PixelFile, cause)).Kind);

        Assert.Single(Mast.Requests);
        Assert.Empty(Files);
    }

    [Fact]
    public async Task Fetch_LightCurveInPlaceOfPixels_IsRefused()
    {
        Mast.Interfere = (_, _) => new(MockFiles.Curve(Star));

        await AssertFails(Fetch(), "not a pixel file");
    }

    [Fact]
    public async Task Fetch_ErrorPageWithStatus200_IsQuotedSafelyAndNotKept()
    {
        Mast.Interfere = (_, _) => MockReply.Text("<h1>\u001b[2JDown for maintenance</h1>");

        await AssertFails(Fetch(), "\"<h1>?[2JDown for maintenance</h1>\" in place of a FITS file");

        Assert.Empty(Files);
    }

    [Fact]
    public async Task Fetch_ServerSuggestsAnotherName_IsIgnored()
    {
        Mast.Interfere = (_, reply) => reply with { Headers = ["Content-Disposition: attachment; filename=\"../../../escaped.fits\""] };

        await AssertFetches();
    }

    [Fact]
    public async Task Fetch_SeveralClientsOnOneCache_DownloadOnce()
    {
        var clients = Enumerable.Range(0, 4).Select(_ => Client(Options, TimeProvider.System)).ToList();

        var files = await Task.WhenAll(clients.Select(Fetch));

        Assert.Single(files, file => file.Downloaded);
        await AssertFetches();
        Assert.Single(Mast.Requests);
    }

    [Fact]
    public async Task Fetch_Cancelled_StopsAndReleasesTheFile()
    {
        using var stop = new CancellationTokenSource();
        Mast.Spoil(".fits", 1, reply =>
        {
            stop.Cancel();
            return reply with { StopAfter = 5000, Stall = true };
        });

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Archive.PixelFileAsync(Name, null, stop.Token));

        await AssertFetches();
    }

    [Fact]
    public async Task LightCurve_IsFetchedBesideThePixels_OrIsNullWhereThereIsNone()
    {
        Assert.Null(await Archive.LightCurveAsync(ProductName.Parse(new MockStar(7).PixelFile)!, null, default));

        var curve = await Archive.LightCurveAsync(Name, null, default);

        Assert.Equal(Path.Combine(Archive.Cache.Products(Name.Sector), Star.LightCurve), curve?.Path);
    }

    [Fact]
    public async Task Template_IsPutWhereTheLibraryFindsIt()
    {
        var file = await Archive.TemplateAsync(Template, default);

        Assert.Equal(new TemplateLibrary(Archive.Cache.Prf).Find(Template), file.Path);
        Assert.Equal(
            "/files/missions/tess/models/prf_fitsfiles/start_s0004/cam2_ccd1/tess2019107181901-prf-2-1-row0513-col1069.fits", Assert.Single(Mast.Requests).Target);
    }

    [Fact]
    public async Task Template_OfAnotherNodeOrEndless_IsRefused()
    {
        Mast.Interfere = (_, _) => new(MockFiles.Template(Template with { Row = 1 }));
        await AssertFails(Archive.TemplateAsync(Template, default), "CCD_RREF");
        Assert.Empty(Files);

        Mast.Interfere = (_, _) => new(new byte[17 << 20]) { DeclareLength = false };
        await AssertFails(Archive.TemplateAsync(Template, default), "too long");
        Assert.Empty(Files);
    }

    [MissionFact]
    public async Task Checks_TheMissionsOwnFiles_Pass()
    {
        (string Name, string Path)[] curves =
        [
            ("tess2018206045859-s0001-0000000025155310-0120-s_lc.fits", MissionData.Find("spoc", "tic25155310*_lc.fits")),
            ("hlsp_tess-spoc_tess_phot_0000000188589164-s0024_tess_v1_lc.fits", MissionData.Find("lightcurves", "tic188589164*")),
        ];
        foreach (var (name, path) in curves)
        {
            Mast.Interfere = (_, _) => new(File.ReadAllBytes(path));
            Assert.NotNull(await Archive.LightCurveAsync(ProductName.Parse(name)!, null, default));
        }

        Mast.Interfere = (_, _) => new(File.ReadAllBytes(MissionData.Find("spoc", "tic273589987*_tp.fits")));
        Assert.True((await Archive.PixelFileAsync(ProductName.Parse(new MockStar(273589987, 15).PixelFile)!, null, default)).Downloaded);
    }

    private static byte[] Damaged(byte[] file) => [.. file.Select((value, i) => i == file.Length / 2 ? (byte)~value : value)];

    /// <summary>Leaves the first 10,000 bytes of a download, as a stopped run would, and returns their path.</summary>
    private async Task<string> Interrupt()
    {
        Mast.Spoil(".fits", 1, reply => reply with { StopAfter = 10_000 });
        await AssertFails(Fetch(Client(Options with { Retries = 0 })), "cut short");
        return Directory.GetFiles(Folder.Root, "*.part", SearchOption.AllDirectories).Single();
    }
}
