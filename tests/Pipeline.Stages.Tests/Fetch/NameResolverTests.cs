using Pipeline.Stages.Fetch;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class NameResolverTests : ArchiveTestBase
{
    private const double Arcsecond = 1.0 / 3600;

    [Fact]
    public async Task Resolve_KnownName_GivesTheStarAtItsPosition_AndIsKeptForOfflineUse()
    {
        var star = await Resolve("WASP-126");

        Assert.Equal((25155310, "290.00000,-62.00000"), (star.Tic.Value, star.Coordinates));
        Assert.Equal(star, await Client(Options with { Offline = true }).Names.ResolveAsync(" wasp-126", default));
        Assert.Equal(2, Mast.Requests.Count);
    }

    [Fact]
    public async Task Resolve_BrighterStarNearby_IsNotTakenInstead()
    {
        Mast.TicRows = [Row(1, 1.5, tmag: 6), Row(2, 0.05, tmag: 15), new { ID = 3, ra = 290.0, dec = -62.0, disposition = "DUPLICATE" }];

        Assert.Equal(2, (await Resolve("WASP-126")).Tic.Value);
    }

    // 2 arcseconds a year for 15.5 years.
    [Fact]
    public async Task Resolve_PositionAtGaiasEpoch_FindsAStarThatHasMoved()
    {
        Mast.TicRows = [Row(1, 1.2), new { ID = 2, ra = 290.0, dec = -62 - (31 * Arcsecond), pmRA = 0, pmDEC = 2000 }];

        Assert.Equal(2, (await Resolve("WASP-126")).Tic.Value);
    }

    // Proxima moves 3.85 arcseconds a year, through a crowd.
    [Theory]
    [InlineData(2015.5)]
    [InlineData(2016)]
    [InlineData(1991.25)]
    [InlineData(2019.4)]
    public async Task Resolve_FastStarAtAnotherEpoch_IsSoughtFarEnough_AndBeatsTheStarBehindIt(double epoch)
    {
        var moved = 3.85 * (epoch - 2000);
        Mast.TicRows = [Row(1, 1.4, tmag: 18), new { ID = 2, ra = 290.0, dec = -62 - (moved * Arcsecond), pmRA = 0, pmDEC = 3850 }];

        Assert.Equal(2, (await Resolve("WASP-126")).Tic.Value);
        Assert.InRange((double)Mast.Requests.Last().Search!["params"]!["radius"]! / Arcsecond, Math.Abs(moved), 200);
    }

    [Theory]
    [InlineData(3, 9.5)]
    [InlineData(4, 9.0)]
    public async Task Resolve_Duplicate_IsFollowed_AndNotLeftToAFaintNeighbour(int original, double magnitude)
    {
        var duplicate = new { ID = 2, ra = 290.0, dec = -62.0, Tmag = 9.0, disposition = "DUPLICATE", duplicate_id = original };
        Mast.TicRows = [Row(1, 1.1, tmag: 17), duplicate, Row(3, 2.4, tmag: 9.5)];

        var star = await Resolve("WASP-126");

        Assert.Equal((original, magnitude), (star.Tic.Value, star.TessMagnitude));
    }

    [Fact]
    public async Task Resolve_AnswerOfAnEarlierRelease_ServesOffline_AndIsAskedAgainOnline()
    {
        var path = Path.Combine(Archive.Cache.Stars, Path.ChangeExtension(SearchName.OfName("WASP-126"), ".json"));
        Directory.CreateDirectory(Archive.Cache.Stars);
        await File.WriteAllTextAsync(path, """{"name":"WASP-126","tic":17,"ra":290,"dec":-62}""");

        Assert.Equal(17, (await Client(Options with { Offline = true }).Names.ResolveAsync("WASP-126", default)).Tic.Value);
        Assert.Equal(25155310, (await Resolve("WASP-126")).Tic.Value);
    }

    [Fact]
    public async Task Resolve_AnswerUnderAnotherName_IsShownAndDoubted_AndKeptOnlyForADay()
    {
        var canonical = "WASP  12";
        Mast.TicRows = [Row(7, 0, tmag: 11.08)];
        Mast.Interfere = (request, reply) => request.Asks("Mast.Name.Lookup")
            ? MockMast.Json(new { resolvedCoordinate = new[] { new { canonicalName = canonical, ra = 290, decl = -62 } } })
            : reply;

        var star = await Resolve("WASP-126");
        Assert.Equal("WASP-126 is TIC 7, of TESS magnitude 11.1, at 290.00000,-62.00000. The resolver calls it WASP 12.", star.Describe("WASP-126"));
        Assert.Contains("answered WASP-126 with WASP 12", star.Doubt("WASP-126"), StringComparison.Ordinal);

        canonical = "WASP-126 b";
        var path = Assert.Single(Directory.GetFiles(Archive.Cache.Stars));
        File.SetLastWriteTimeUtc(path, Clock.GetUtcNow().UtcDateTime);
        Assert.Equal(star, await Resolve("WASP-126"));
        File.SetLastWriteTimeUtc(path, Clock.GetUtcNow().UtcDateTime.AddDays(-2));
        Assert.Null((await Resolve("WASP-126")).Doubt("WASP-126"));
    }

    [Theory]
    [InlineData("Pi Mensae", "* pi. Men", true)]
    [InlineData("au mic", "V* AU Mic", true)]
    [InlineData("Proxima Cen b", "NAME Proxima Centauri", true)]
    [InlineData("hd209458", "HD 209458b", true)]
    [InlineData("TOI 700.01", "TOI-700", true)]
    [InlineData("HIP 7", "HIP 007", true)]
    [InlineData("Kepler-10", "Kepler-100 b", false)]
    [InlineData("BD+20 1", "BD-20 1", false)]
    [InlineData("61 Cyg A", "* 61 Cyg B", false)]
    [InlineData("TOI-175", "L 98-59", false)]
    public void Matches_AllowsForSpellingAlone(string asked, string canonical, bool same) => Assert.Equal(same, ResolvedName.Matches(asked, canonical));

    [Fact]
    public async Task Resolve_UnknownUnmatchedOrAmbiguous_SaysWhatToGiveInstead_AndKeepsNothing()
    {
        await AssertFails(Resolve("WASP-9999"), "\"WASP-9999\"", "does not know that name");

        Mast.TicRows = [Row(1, 2.5)];
        await AssertFails(Resolve("WASP-126"), "no star within 2 arcseconds", "--cutout 290.00000,-62.00000");

        Mast.TicRows = [Row(1, 0.6), Row(2, -0.9)];
        await AssertFails(Resolve("WASP-126"), "TIC 1 or TIC 2", "--tic");

        Assert.Empty(Files);
    }

    [Theory]
    [InlineData("""{"resolvedCoordinate":[{"ra":"east"}],"status":""}""", "in place of a position")]
    [InlineData("<html>Maintenance</html>", "in place of JSON")]
    public async Task Resolve_UnsoundAnswer_IsQuoted(string body, string cause)
    {
        Mast.Interfere = (_, _) => MockReply.Text(body);

        await AssertFails(Resolve("WASP-126"), cause);
    }

    [Fact]
    public void SearchName_OfNamesThatDifferInASign_DifferAndHoldNoPath()
    {
        Assert.NotEqual(SearchName.OfName("BD+20 1"), SearchName.OfName("BD-20 1"));
        Assert.Matches(@"^star-[-a-z0-9]+\.search$", SearchName.OfName("../α Cen/B.1"));
    }

    private static object Row(int tic, double arcsecondsNorth, double tmag = 10) => new { ID = tic, ra = 290.0, dec = -62 + (arcsecondsNorth * Arcsecond), Tmag = tmag };

    private Task<NamedStar> Resolve(string name) => Archive.Names.ResolveAsync(name, default);
}
