using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class TesscutTests : ArchiveTestBase
{
    private const string FileName = "tess-s0013-2-1_290.000000_-62.000000_9x7_astrocut.fits";

    private static readonly CutoutRequest Request = new(new(290, -62), new(9, 7));
    private static readonly CutoutName Cutout = new(Request, new(13), new(2, 1));
    private static readonly byte[] Pixels = MockFiles.Pixels(new(1, 13, 1800));

    [Fact]
    public async Task Cutout_IsFoundInEverySectorAndAskedForOneAtATime()
    {
        Mast.Stars.Add(new(1, 12));

        var found = await Archive.Cutouts.FindAsync(Request, [], default);
        var file = await Archive.PixelFileAsync(found.Files[1], null, default);

        Assert.Equal([12, 13], found.Files.Select(cutout => cutout.Sector.Number));
        Assert.Equal(Pixels, File.ReadAllBytes(file.Path));
        Assert.Equal([FileName], Files);
        Assert.Equal("/mast/tesscut/api/v0.1/astrocut?ra=290.000000&dec=-62.000000&x=9&y=7&units=px&sector=13", Mast.Requests.Last().Target);
        Assert.Equal([FileName], Names(await Client(Options with { Offline = true }).Cutouts.FindAsync(Request, [new(13)], default)));
    }

    [Fact]
    public async Task CutoutInTheCache_UnderAstrocutsNewName_IsFound()
    {
        const string Spelled = "tess-s0013-2-1_290.0000003_-62.0000000_9-x-7_astrocut.fits";
        File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(Archive.Cache.Products(new(13))).FullName, Spelled), Pixels);

        var found = await Archive.Cutouts.FindAsync(Request, [new(13)], default);

        Assert.Equal([Spelled], Names(found));
        Assert.False((await Archive.PixelFileAsync(found.Files[0], null, default)).Downloaded);
        Assert.Empty(Mast.Requests);
    }

    [Fact]
    public async Task Find_SectorThatDidNotCoverIt_IsNoData()
    {
        var found = await Archive.Cutouts.FindAsync(Request, [new(13), new(14)], default);

        Assert.Equal([FileName], Names(found));
        AssertUnresolved(found, "in sector 14: TESScut has no full-frame images");

        Mast.Stars.Clear();
        AssertUnresolved(await Archive.Cutouts.FindAsync(Request, [], default), "no full-frame images");
    }

    [Fact]
    public async Task Fetch_MessageInPlaceOfAZip_IsPassedOn()
    {
        Mast.Interfere = (_, _) => MockMast.Json(new { msg = "No data found." });

        await AssertFails(FetchCutout(Cutout), "\"No data found.\"");

        Assert.Empty(Files);
    }

    [Fact]
    public async Task Fetch_HostileEntryNames_StayInTheCache()
    {
        Mast.Interfere = (_, _) => MockMast.Zip(("../../../folder/", []), ("../../../escaped.fits", Pixels), (Folder.PathOf("absolute.fits"), Pixels));

        await FetchCutout(Cutout);

        Assert.Equal([FileName], Files);
    }

    [Fact]
    public async Task Fetch_CutOrDamagedZip_IsAskedForAfresh()
    {
        Mast.Interfere = (_, reply) => Mast.Requests.Count switch
        {
            1 => reply with { StopAfter = 9000 },
            2 => reply with { Body = [.. reply.Body[..500], (byte)~reply.Body[500], .. reply.Body[501..]] },
            _ => reply,
        };

        Assert.Equal(Pixels, File.ReadAllBytes((await FetchCutout(Cutout)).Path));

        Assert.Equal(3, Mast.Requests.Count(request => request.Headers["Range"] is null));
    }

    [Fact]
    public async Task Fetch_CutoutOfAnotherPlaceSectorOrCamera_IsRefused()
    {
        Mast.Interfere = (_, _) => MockMast.Zip(("cutout.fits", Pixels));

        await AssertFails(FetchCutout(Cutout with { Request = Request with { Position = new(290, -62.02) } }), "another position");
        await AssertFails(FetchCutout(Cutout with { Sector = new(12) }), "SECTOR 13, not 12");
        await AssertFails(FetchCutout(Cutout with { Detector = new(3, 1) }), "camera 3");

        Assert.Empty(Files);
    }

    [MissionFact]
    public async Task Fetch_RealCutout_Passes()
    {
        var path = MissionData.Find("cutouts", "*tic92475268*");
        Mast.Interfere = (_, _) => MockMast.Zip(("cutout.fits", File.ReadAllBytes(path)));
        var request = new CutoutRequest(ProductProbe.Identify(path).Identity.Position!.Value, new(8, 8));

        Assert.True((await FetchCutout(new(request, new(8), new(3, 4)))).Downloaded);
    }

    [MissionFact]
    public async Task Fetch_RealEarlyCutoutWithABlankSector_Passes()
    {
        Mast.Interfere = (_, _) => MockMast.Zip(("cutout.fits", File.ReadAllBytes(MissionData.Find("odd", "*107.27_-70.0*"))));

        Assert.True((await FetchCutout(new(new(new(107.27, -70), new(5, 5)), new(1), new(4, 3)))).Downloaded);
    }

    [Fact]
    public void Name_IsReadBack() => Assert.Equal(Cutout, CutoutName.Parse(FileName));

    private Task<CachedFile> FetchCutout(CutoutName cutout) => Archive.PixelFileAsync(cutout, null, default);
}
