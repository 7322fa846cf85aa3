using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Cubes;

/// <summary>A cube of 60 frames with stars in three tiles, on disk and in the mock bucket. Two of the stars are either side of a seam.</summary>
public sealed class CubeRunTests : ArchiveCommandTests
{
    private const int Frames = 60;

    // The pixels within 7 of one star, and of the two that share a tile.
    private const int Alone = 15 * 15;
    private const int Pair = 45 * 25;

    private static readonly CubeStar[] Stars = [new(1001, 1260.4, 790), new(2002, 1260.6, 812), new(3003, 1230, 800, 12), new(4004, 1230, 900, 14)];
    private static readonly string[] OneCcd = ["--sector", "13", "--camera", "2", "--ccd", "1"];

    private readonly string cube;
    private readonly string[] local;

    public CubeRunTests()
    {
        cube = Mast.Cubes[MockCube.FileName] = new MockCube { Frames = Frames }.Write(Folder.PathOf(MockCube.FileName), Stars);
        local = [cube, "--catalog", Write("stars.csv", MockCube.Catalog(Stars)), "--prf", Workspace.SamplePrf, "--offline"];
        Mast.TicRows = MockCube.TicRows(Stars);
    }

    private string Out => Folder.PathOf("out");

    // The headers come before the pixels, and the table after them.
    private long PixelsRead => Mast.Requests.Select(request => request.Headers["Range"]?["bytes=".Length..].Split('-')).OfType<string[]>()
        .Select(ends => Array.ConvertAll(ends, end => long.Parse(end, provider: null)))
        .Where(ends => ends[0] > 5760 && ends[1] < 8L * Frames * 2136 * 2078).Sum(ends => (ends[1] + 1 - ends[0]) / (8 * Frames));

    [Fact]
    public void EachStar_IsMeasuredOnce_WithItsOwnFluxAndPlace_EvenOnASeam()
    {
        var result = Run([.. local, "--all-stars", "13"]).Expect(0);

        Assert.Equal(["1001", "2002", "3003"], Column(result, "tic").Order());
        Assert.Contains("2 of 2 tiles to do, with about 3 stars: 648 kB to read", result.Error, StringComparison.Ordinal);
        Assert.All(Stars[..3], star =>
        {
            var curve = LightCurveFile.Read(Path.Combine(Out, $"lightcurves/tess-s0013-2-1-cube/{star.Tic % 1000:D3}/tic{star.Tic}_s0013_jointphot_lc.fits"));
            var place = curve.Origin!.Value.Plus(curve.Fit.Stars[0].Position);
            Assert.Equal(1, curve.Figures.Flux / TessMagnitude.ToRate(star.Magnitude), 0.15);
            Assert.InRange(double.Hypot(place.Column - star.Column, place.Row - star.Row), 0, 0.2);
        });
    }

    [Fact]
    public void FromTheArchive_OnlyTilesWithStarsLeftAreRead_AndTheCurvesAreThoseFromDisk()
    {
        var fromDisk = Column(Command(context => context, ["run", .. local, "--all-stars", "15", "--out", Folder.PathOf("disk"), "--json"]).Expect(0), "flux");
        string[] remote = [.. OneCcd, "--prf", Workspace.SamplePrf, "--all-stars"];

        Run([.. remote, "13"]).Expect(0);
        Assert.Equal(Pair + Alone, PixelsRead);
        var deeper = Run([.. remote, "15"]).Expect(0);

        Assert.Equal((Pair + (2L * Alone), 1, 3), (PixelsRead, Count(deeper, "processed"), Count(deeper, "unchanged")));
        Assert.Contains("1 of 3 tiles to do, with about 1 star: 2.92 MB to read", deeper.Error, StringComparison.Ordinal);
        Assert.Equal(fromDisk, Column(deeper, "flux"));
        Assert.Empty(Held("cache", "cube.fits"));

        Mast.ETag = "\"reprocessed\"";
        Assert.Equal(4, Count(Run([.. remote, "15"]).Expect(0), "processed"));
    }

    [Fact]
    public void WholeSector_GoesOnPastCubesThatFail_AndForgetsTheirFailuresWhenTheyWork()
    {
        string[] sector = ["--sector", "13", "--all-stars", "11.5", .. local[1..^1]];
        Mast.Spoil(MockCube.FileName, 1, _ => MockReply.Text("Forbidden", 403));
        Assert.Contains("tess-s0013-1-1-cube.fits", Run(sector).Expect(1).Error, StringComparison.Ordinal);

        Assert.Equal((2, 15), (Count(Run(sector).Expect(1), "processed"), Failures()));
        Mast.Cubes["tess-s0013-4-4-cube.fits"] = cube;
        Run(["--sector", "13", "--camera", "4", "--ccd", "4", .. sector[2..]]).Expect(0);
        Assert.Equal(14, Failures());

        int Failures() => CommandLine.Run("status", Out, "--json").Json.GetProperty("failed").GetInt32();
    }

    [Theory]
    [InlineData("4004,777")]
    [InlineData("positions")]
    public void ListedStar_IsFoundByTheFootprints_WithNoSector(string list)
    {
        var corners = new[] { (45, 1), (2092, 1), (2092, 2048), (45, 2048) }.Select(corner => MockCube.SkyAt(corner.Item1, corner.Item2));
        Mast.Footprints["tess-s0013-2-1"] =
            "POLYGON " + string.Join(' ', corners.Select(corner => FormattableString.Invariant($"{corner.RaDegrees} {corner.DecDegrees}")));
        Mast.Footprints["tess-s0014-1-1"] = "POLYGON 10 10 22 10 22 22 10 22";
        var (ra, dec) = MockCube.SkyAt(1230.1, 900);
        list = list == "positions" ? Write("list.txt", FormattableString.Invariant($"{ra} {dec}\n100 -5\n")) : list;

        var result = Run("--stars", list, "--prf", Workspace.SamplePrf).Expect(0);

        Assert.Equal(["4004"], Column(result, "tic"));
        Assert.Equal((Alone, 0), (PixelsRead, Mast.Count("tess-s0014-1-1-cube.fits")));
        Assert.Contains("Of the listed stars, 1 is not on the pixels", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Shards_ShareTheTilesEvenly_AndStatusCountsTheStarsLeft()
    {
        var tiles = Tile.All.Select(tile => Sources.OfTile(cube, tile)).ToList();
        Assert.All(tiles.CountBy(tile => Shard.Of(tile, 100)), shard => Assert.InRange(shard.Value, 10, 11));
        string[] batch = [.. local, "--all-stars", "13"];

        var first = Run([.. batch, "--shard", "1/2"]).Expect(0);
        var folder = OutputFolder.Existing(Out);
        var done = new RecordStore(folder).ReadAll().First(record => record!.Field is not null)!;
        var sources = Stars[..3].Select(star => Sources.OfTile(cube, Tile.At(new(star.Column, star.Row))!.Value)).ToList();
        var expected = sources.CountBy(source => source).ToDictionary();
        new BatchPlan("id", done.Recipe, [.. sources.Distinct()], done.Field!.Choice) { Stars = expected }.Write(folder);

        Assert.Contains(
            $"1 of 2 tiles to do, with about {3 - Count(first, "total")} star", CommandLine.Run("status", Out).Expect(1).Output, StringComparison.Ordinal);
        Assert.Equal(3, Count(first, "total") + Count(Run([.. batch, "--shard", "2/2"]).Expect(0), "total"));
        CommandLine.Run("status", Out).Expect(0);
    }

    [Fact]
    public void CompactCurves_AreJoinedFoundAndShown_AndReplaceTheFullOnes()
    {
        var later = new MockCube { Frames = Frames, Sector = 14, Cell = (keyword, _, value) => keyword is "TSTART" or "TSTOP" ? value + 27 : value }
            .Write(Folder.PathOf("later-cube.fits"), Stars);
        string[] batch = ["run", later, .. local, "--stars", "3003", "--out", Out];
        Command(context => context, batch).Expect(0);

        Command(context => context, [.. batch, "--compact", "--format", "csv"]).Expect(0);

        var paths = CommandLine.Run("find", Out, "TIC 3003").Expect(0).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(
            [
                "lightcurves/later-cube/003/tic3003_s0014_jointphot_lc.fits.gz", "lightcurves/tess-s0013-2-1-cube/003/tic3003_s0013_jointphot_lc.fits.gz",
                "joined/003/tic3003_jointphot_joined.fits",
            ],
            paths.Select(path => Path.GetRelativePath(Out, path).Replace('\\', '/')));
        Assert.Empty(Held("out", "_lc.fits").Concat(Held("out", ".stale")));
        Assert.All(Held("out", ".html"), page => Assert.All(Links(page), link => Assert.True(File.Exists(link), $"{page} links to {link}")));
        Assert.Equal(4, Held("out", ".html").Length);
        Assert.Equal(2, Count(Run([.. batch[1..^2], "--compact"]).Expect(0), "unchanged"));
        CommandLine.Run("report", Out, "--target", "later-cube/003/tic3003_s0014", "--html", Folder.PathOf("page.html")).Expect(0);
        Assert.Contains(
            "there are 2", CommandLine.Run("report", Out, "--target", "3003", "--html", Folder.PathOf("page.html")).Expect(2).Error, StringComparison.Ordinal);
        CommandLine.Run("find", Out, "1003").Expect(1);

        Directory.Delete(Path.Combine(Out, ".jointphot"), recursive: true);
        CommandLine.Run("report", Out, "--target", "3003").Expect(0);

        static IEnumerable<string> Links(string page) =>
            File.ReadAllText(page).Split("href=\"").Skip(1).Select(rest => rest[..rest.IndexOf('"', StringComparison.Ordinal)])
            .Where(link => link[0] != '#' && !link.Contains(':', StringComparison.Ordinal)).Select(link => Path.Combine(Path.GetDirectoryName(page)!, link));
    }

    [Fact]
    public void StarsOfATileWithNoData_EachGetARow_AndAreNotTriedAgain()
    {
        var catalog = Write("elsewhere.csv", MockCube.Catalog([new(5, 1100, 600), new(6, 1110, 600)]));
        string[] batch = [.. OneCcd, "--catalog", catalog, "--prf", "gaussian", "--all-stars", "12"];

        Assert.Equal(["5", "6"], Column(Run(batch).Expect(1), "tic"));
        Assert.Contains("0 of 1 tile to do", Run(batch).Expect(1).Error, StringComparison.Ordinal);
        Assert.Equal(25 * 15, PixelsRead);
    }

    [Fact]
    public void CubeWithoutAChoiceOfStars_OrWithoutStars_SaysWhatToDo()
    {
        Assert.Contains("with --all-stars or --stars", Run(local).Expect(1).Error, StringComparison.Ordinal);
        Assert.Contains(
            "No catalogue star as bright as --all-stars asks is on the cube", Run([.. local, "--all-stars", "5"]).Expect(2).Error, StringComparison.Ordinal);
        Assert.Contains("Run without --offline", Run([.. OneCcd, "--all-stars", "13", "--offline"]).Expect(1).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void FolderOfFullFrames_IsRefusedWithTheCommandThatMakesACube_AndThenSkipped()
    {
        Directory.CreateDirectory(Folder.PathOf("frames"));
        Write("frames/tess2019170095927-s0013-2-1-0146-s_ffic.fits", "");
        string[] batch = [Folder.PathOf("frames"), .. local[1..], "--stars", "3003"];

        Assert.Contains(
            "make_cube(glob.glob('*-s0013-2-1-*ffic.fits'), 'tess-s0013-2-1-cube.fits', sector=13)", Run(batch).Expect(2).Error, StringComparison.Ordinal);
        File.Move(cube, Folder.PathOf($"frames/{MockCube.FileName}"));
        Assert.Equal(1, Count(Run(batch).Expect(0), "total"));
    }
}
