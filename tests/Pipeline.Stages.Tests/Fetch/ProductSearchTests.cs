using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class ProductSearchTests : ArchiveTestBase
{
    private static readonly MockReply Executing = MockMast.Json(new { status = "EXECUTING", msg = "" });

    [Theory]
    [InlineData(0, 120)]
    [InlineData(1, 20)]
    [InlineData(2, 600)]
    public async Task Find_EachCadence_GivesItsOwnFileWhichCanBeFetched(int cadence, int seconds)
    {
        Mast.Stars.AddRange([Star with { Seconds = 20 }, Star with { Seconds = 600 }, Star with { Sector = 14 }, new(1)]);

        var file = Assert.Single((await Find(Star.Tic, 13, (Cadence)cadence)).Files);

        Assert.Equal((Star with { Seconds = seconds }).PixelFile, Path.GetFileName((await Archive.PixelFileAsync(file, null, default)).Path));
    }

    [Fact]
    public async Task Find_NoSectorAndSeveralPages_GivesEverySectorUnderOneCacheBreakerAQuery()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 4).Select(sector => Star with { Sector = sector }));
        Mast.PageSize = 2;
        Mast.Spoil("invoke", 2, _ => Executing);

        var found = await Find(Star.Tic, null);

        Assert.Equal([1, 2, 3, 4, 13], found.Files.Select(file => file.Sector.Number));
        var queries = Mast.Requests.Select(request => request.Search!).GroupBy(search => (string?)search["cacheBreaker"], search => (int)search["page"]!);
        Assert.Equal(["1 1 1 2 3", "1 2 3 4 5 6 7 8"], queries.Select(pages => string.Join(' ', pages)));
    }

    [Fact]
    public async Task Find_ServerThatRepeatsTheFirstPage_FailsAndLosesNothingSilently()
    {
        Mast.Interfere = (_, _) => MockMast.Json(new { status = "COMPLETE", data = new[] { new { obsid = "0" } }, paging = new { page = 1, pagesFiltered = 2 } });

        AssertUnresolved(await Find(Star.Tic, null), "page 1 of its answer in place of page 2");
    }

    [Fact]
    public async Task Find_EndlessExecuting_MeetsTheDeadlineAndTheOtherTargetsFinish()
    {
        Mast.Interfere = (request, reply) => request.Body.Contains("%22666%22", StringComparison.Ordinal) ? Executing : reply;
        var archive = Client(Options with { QueryDeadline = TimeSpan.FromSeconds(30) });

        var found = await archive.Search.FindAsync([new(new(666), new(13)), new(new(Star.Tic), new(13))], Cadence.TwoMinute, default);

        AssertUnresolved(found, "deadline of 30 s");
        Assert.Equal([Star.PixelFile], Names(found));
        Assert.Equal(30, Clock.SecondsWaited);
    }

    [Theory]
    [InlineData("""{"status":"ERROR","msg":"Timeout expired"}""", "search failed, saying \"Timeout expired\"")]
    [InlineData("<html>Down for maintenance</html>", "Down for maintenance")]
    [InlineData("""{"status":"COMPLETE"}""", "in place of a table")]
    [InlineData("""{"status":"COMPLETE","data":[{"obs""", "in place of JSON")]
    [InlineData("{}", "in place of a search result")]
    [InlineData("", "sent nothing")]
    public async Task Find_ErrorWithStatus200_IsReportedIfItLastsAndIsNeverNoData(string body, string cause)
    {
        Mast.Interfere = (_, _) => MockReply.Text(body);
        AssertUnresolved(await Find(Star.Tic, 13), cause);

        Mast.Spoil("invoke", 1, _ => MockReply.Text(body));
        Assert.Equal([Star.PixelFile], Names(await Find(Star.Tic, 13)));
    }

    [Fact]
    public async Task Find_NoData_StaysNoDataEvenIfANeighbourIsOffered()
    {
        AssertUnresolved(await Find(Star.Tic, 14), "TIC 25155310, sector 14: the archive has no 2min pixel file");

        Mast.Interfere = (request, reply) => request.Body.Contains("Caom.Filtered", StringComparison.Ordinal) ? Rows(new { obsid = 0 }) : reply;

        AssertUnresolved(await Find(25155311, 13), "has no 2min pixel file");
        AssertUnresolved(await Find(Star.Tic, 14), "has no 2min pixel file");
    }

    [Theory]
    [InlineData("../../{0}")]
    [InlineData("/tmp/{0}")]
    [InlineData("..\\{0}")]
    [InlineData("{0}/../../../x_tp.fits")]
    [InlineData("{0}\n")]
    [InlineData("$(id){0}")]
    public async Task Find_HostileName_IsNeverUsed(string pattern)
    {
        Mast.Interfere = (_, _) => Rows(new { obsid = 0, productFilename = pattern.Replace("{0}", Star.PixelFile, StringComparison.Ordinal) });

        AssertUnresolved(await Find(Star.Tic, 13), "has no 2min pixel file");

        Assert.Empty(Directory.GetFiles(Folder.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task Find_LongList_SharesQueriesKeepsItsOrderAndIsNotSearchedAgain()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 400).Select(tic => new MockStar(tic)));
        ListedTarget[] targets = [.. Enumerable.Range(1, 400).Reverse().Select(tic => new ListedTarget(new(tic), new(13)))];

        var first = await Client(Options with { Connections = 4 }).Search.FindAsync(targets, Cadence.TwoMinute, default);
        var requests = Mast.Requests.Count;
        var second = await Archive.Search.FindAsync(targets, Cadence.TwoMinute, default);

        Assert.Equal(targets.Select(target => new MockStar(target.Tic.Value).PixelFile), Names(first));
        Assert.Equal(Names(first), Names(second));
        Assert.InRange(requests, 2, 64);
        Assert.Equal(requests, Mast.Requests.Count);
    }

    [Fact]
    public async Task Find_NameThatTheArchiveHasWithdrawn_IsSearchedForAgain()
    {
        await Find(Star.Tic, 13);
        Mast.Stars.Clear();

        await AssertFails(Fetch(), "does not have it");

        AssertUnresolved(await Find(Star.Tic, 13), "has no 2min pixel file");
    }

    [Fact]
    public async Task Find_Offline_KnowsFilesPutInTheCacheByHand()
    {
        var offline = Client(Options with { Offline = true });
        AssertUnresolved(await Find(Star.Tic, null, archive: offline), "not in the cache");

        File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(offline.Cache.Products(Name.Sector)).FullName, Star.PixelFile), MockFiles.Pixels(Star));

        Assert.Equal([Star.PixelFile], Names(await Find(Star.Tic, null, archive: offline)));
        Assert.Empty(Mast.Requests);
    }

    private static MockReply Rows(params object[] data) => MockMast.Json(new { status = "COMPLETE", data });
}
