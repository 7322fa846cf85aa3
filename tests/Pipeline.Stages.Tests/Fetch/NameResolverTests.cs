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

        Assert.Equal(new(new(25155310), new(290, -62)), star);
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
