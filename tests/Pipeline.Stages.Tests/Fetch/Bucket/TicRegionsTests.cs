using CsCheck;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch.Bucket;

public sealed class TicRegionsTests : ArchiveTestBase
{
    private static readonly Gen<SkyPosition> Anywhere = Gen.Select(
        Gen.OneOf(Gen.Double[0, 359.999], Gen.Double[0, 0.3], Gen.Double[359.7, 359.999]),
        Gen.OneOf(Gen.Double[-90, 90], Gen.Double[89, 90], Gen.Double[-90, -89]),
        (ra, dec) => new SkyPosition(ra, dec));

    [Fact]
    public void AnyStar_IsInTheCircleOfItsCell_AndThatCellCoversAnyConeThatHoldsIt() =>
        Gen.Select(Anywhere, Gen.Double[-2e6, 2e6], Gen.Double[-2e6, 2e6], Gen.Bool.Select(wide => wide ? 2 : 0.5)).Check(
            drawn =>
            {
                var (star, east, north, degrees) = drawn;
                var cell = SkyCell.Of(star, degrees);
                var centre = SkyVector.Towards(star).Plus(SkyVector.Motion(star, east, north), 1).ToPosition();

                Assert.InRange(Arcseconds(star, cell.Enclosure().Centre), 0, cell.Enclosure().RadiusArcseconds);
                Assert.Single(SkyCell.Covering(new(centre, Arcseconds(star, centre) + 0.1), degrees), cell);
            },
            cases: 2000);

    [Fact]
    public void Region_IsPagedAndCached_AndHasEachStarOnce()
    {
        var stars = Enumerable.Range(0, 225).Select(i => new CubeStar(i + 1, 1130 + (14 * (i % 15)), 700 + (14 * (i / 15)))).ToList();
        (Mast.TicRows, Mast.PageSize) = (MockCube.TicRows(stars), 100);
        using var source = new FileRanges(new MockCube().Write(Folder.PathOf("cube.fits")));
        var tile = new TileReader(FullFrameCube.Open(source, default), new()).Outline(Tile.At(new(1200, 800))!.Value.Whole);
        IEnumerable<long> Found(MastArchive archive) =>
            new TicRegions(archive.Connection, archive.Cache, Warnings.Enqueue).Within([TicCone.Of(tile)], 18, default)!.Near(tile)
                .Select(star => star.Tic!.Value.Value).Order();

        var expected = stars.Where(star => star is { Column: >= 1183.5 and <= 1273.5, Row: >= 755.5 and <= 845.5 }).Select(star => star.Tic);
        Assert.Equal(expected, Found(Archive));
        Assert.Equal(expected, Found(Client(Options with { Offline = true })));
        Assert.Equal(3 * Files.Count(name => name.EndsWith(".csv", StringComparison.Ordinal)), Mast.Requests.Count);
    }

    [Fact]
    public void EmptyAnswer_IsDoubted_AndNotCached()
    {
        Mast.TicRows = [];

        Assert.Null(new TicRegions(Archive.Connection, Archive.Cache, Warnings.Enqueue).Within([new(new(10.1, 10.1), 1)], 18, default));
        Assert.Contains("stars there may be missed", Assert.Single(Warnings), StringComparison.Ordinal);
        Assert.Empty(Files);
    }

    private static double Arcseconds(SkyPosition one, SkyPosition other) => 3600 * 360 * double.AsinPi(SkyVector.Separation(one, other) / 2);
}
