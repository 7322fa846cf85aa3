using System.Collections.Concurrent;
using Pipeline.Host.Archive;
using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Archive;

public sealed class ArchiveLinkTests : ArchiveCommandTests
{
    private const string Curve = "_jointphot_lc.fits";

    [Fact]
    public void Run_ByTic_GivesWhatTheSameFilesGiveLocally()
    {
        var remote = Run("--tic", "25155310", "--sector", "13").Expect(0);
        var local = Command(context => context, "run", Folder.PathOf("cache/products"), "--offline", "--catalog", "tic", "--no-report", "--out", Folder.PathOf("local"), "--json").Expect(0);

        Assert.All(["target", "tic", "flux", "point_noise", "prf", "reference", "reference_scale"], key => Assert.Equal(Column(local, key), Column(remote, key)));
        Assert.Equal([First.LightCurve], Column(remote, "reference"));
    }

    [Fact]
    public void Run_LocalFile_FillsThePrfCacheOnDemand_OrOfflineSaysHowTo()
    {
        var input = Folder.PathOf("a_tp.fits");
        File.WriteAllBytes(input, MockFiles.Pixels(First));

        var failure = Assert.Single(Column(Run(input, "--offline").Expect(1), "failure"));
        Assert.All(["tess2019107181901-prf-2-1-row", Folder.PathOf("cache/prf"), "--prf gaussian", "jointphot fetch"], phrase => Assert.Contains(phrase, failure, StringComparison.Ordinal));
        Assert.Empty(Mast.Requests);

        Run(input).Expect(0);
        Assert.Equal((4, 1), (Mast.Count(".fits"), Mast.Searches("Tic")));
        Assert.Equal(4, Held("cache/prf", ".fits").Length);
    }

    [Fact]
    public void Run_SectorWithDrop_HoldsFewFilesAtOnce_AndARerunDownloadsNothing()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 7).Select(tic => new MockStar(tic)));
        var unfinished = new ConcurrentBag<int>();
        Mast.Interfere = (request, reply) =>
        {
            unfinished.Add(Mast.Count("_tp.fits") - Held("out", Curve).Length);
            return reply;
        };

        Assert.Equal(10, Count(Run("--sector", "13", "--drop-downloads", "--jobs", "1").Expect(0), "processed"));

        // One job and two connections.
        Assert.InRange(unfinished.Max(), 1, 3);
        Assert.Empty(Held("cache", "-s_tp.fits").Concat(Held("cache", "-s_lc.fits")));
        var requests = Mast.Requests.Count;
        Assert.Equal(10, Count(Run("--sector", "13", "--drop-downloads").Expect(0), "unchanged"));
        Assert.Equal(requests, Mast.Requests.Count);

        File.Delete(Held("out", Curve)[0]);
        Assert.Equal(2, Count(Run("--sector", "13,14", "--drop-downloads").Expect(0), "processed"));
        Assert.Equal(12, Mast.Count("_tp.fits"));
    }

    [Fact]
    public void Run_WhileOneDownloadIsHeldUp_FitsTheOthers()
    {
        var overlapped = false;
        Mast.Interfere = (request, reply) =>
        {
            if (request.IsFor(First.PixelFile))
            {
                overlapped = SpinWait.SpinUntil(() => Held("out", Curve).Length == 2, TimeSpan.FromSeconds(90));
            }

            return reply;
        };

        Run("--sector", "13", "--jobs", "1").Expect(0);

        Assert.True(overlapped);
    }

    [Fact]
    public void Run_Drop_SparesWhatWasFetchedBeforeAndWhatHasNoResult()
    {
        Fetch("--tic", "25155310", "--sector", "13", "--no-prf").Expect(0);
        Mast.Interfere = (request, reply) => request.Path.Contains("-prf-", StringComparison.Ordinal) ? MockReply.Text("no", 403) : reply;

        Assert.Equal(["failed", "failed", "failed"], Column(Run("--sector", "13", "--drop-downloads").Expect(1), "status"));

        Assert.Equal([First.LightCurve, First.PixelFile], Held("cache/products", ".fits").Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Assert.Equal([Second.PixelFile, Third.PixelFile], Held("cache/transient", "_tp.fits").Select(Path.GetFileName).Order(StringComparer.Ordinal));

        Mast.Interfere = (_, reply) => reply;
        Run("--sector", "13", "--drop-downloads").Expect(0);
        Assert.Empty(Held("cache/transient", ""));
        Assert.Equal(3, Mast.Count("_tp.fits"));
    }

    [Fact]
    public void Run_SectorWithInputs_IsAFactAndAsksForNoTargets()
    {
        var command = new System.CommandLine.Command("run");
        var flags = new ArchiveFlags(command);

        var (request, options) = flags.Resolve(command.Parse("--sector 8"), hasInputs: true, new(), Assert.Fail);

        Assert.Null(request);
        Assert.Equal(8, options.Pipeline.Facts.Sector?.Number);
    }

    [Fact]
    public void Run_DropWithOwnInputs_IsRefused()
    {
        File.WriteAllBytes(Folder.PathOf("a_tp.fits"), MockFiles.Pixels(First));

        Assert.Contains("never deleted", Run(Folder.PathOf("a_tp.fits"), "--drop-downloads").Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Run_Shards_DownloadEachTargetOnceBetweenThem()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 5).Select(tic => new MockStar(tic)));

        var totals = Enumerable.Range(1, 2).AsParallel().Select(part => Count(Run("--sector", "13", "--shard", $"{part}/2", "--drop-downloads").Expect(0), "processed")).ToList();

        Assert.Equal((8, 8, 4), (totals.Sum(), Mast.Count("_tp.fits"), Mast.Requests.Count(request => request.Path.Contains("-prf-", StringComparison.Ordinal))));
        Assert.DoesNotContain(0, totals);
        Assert.Equal(8, Held("out", Curve).Length);
    }

    [Theory]
    [InlineData("--tic 2002 --sector 13")]
    [InlineData("--tic 2002")]
    [InlineData("--sector 14")]
    [InlineData("--cutout 290,-62 --size 9x7 --sector 13")]
    public void Run_FailedSearch_FailsEveryShard_AndIsForgottenOnceItWorks(string flags)
    {
        Mast.Interfere = (_, _) => MockReply.Text("no", 403);
        Run([.. flags.Split(' '), "--shard", "1/2"]).Expect(1);
        Run([.. flags.Split(' '), "--shard", "2/2"]).Expect(1);
        Assert.Contains("HTTP 403", File.ReadAllText(Folder.PathOf("out/summary.csv")), StringComparison.Ordinal);

        Mast.Interfere = (_, reply) => reply;
        Run(flags.Split(' ')).Expect(0);

        Assert.Equal(2, File.ReadAllLines(Folder.PathOf("out/summary.csv")).Length);
        CommandLine.Run("status", Folder.PathOf("out")).Expect(0);
    }

    [Fact]
    public void Run_ByName_IsTheStarsRun_AlsoOffline_AndAnUnknownNameFailsUntilItIsKnown()
    {
        var first = Run("--target", "WASP-126", "--target", "pi Men", "--sector", "13").Expect(1);
        Assert.Equal(["25155310", ""], Column(first, "tic"));
        Assert.Contains("note: WASP-126 is TIC 25155310", first.Error, StringComparison.Ordinal);
        Assert.Equal(1, Count(Run("--target", "wasp-126", "--sector", "13", "--offline").Expect(0), "unchanged"));

        Mast.Names["pi Men"] = (290, -62.04);
        Mast.Stars.Add(new(10000000002));
        Run("--target", "pi Men", "--sector", "13").Expect(0);
        CommandLine.Run("status", Folder.PathOf("out")).Expect(0);
    }

    [Fact]
    public void Run_ListOfPositions_GivesACutoutOfEachInItsSector()
    {
        var list = Write("list.csv", "name;RA;Dec;sector\na;19:20:00;-62:00:00;14\nb;290,001;-62;13\n");

        Assert.Equal(["14", "13"], Column(Run("--targets", list, "--size", "9x7").Expect(0), "sector"));

        Assert.Equal(1, Mast.Count("ra=290.001000&dec=-62.000000&x=9&y=7&units=px&sector=13"));
    }

    [Fact]
    public void Run_CutoutWhoseHeaderLacksItsSectorAndCamera_TakesThemFromTheRequest()
    {
        var early = RawFits.Without(MockFiles.Pixels(new(1, 14, 1800)), "SECTOR", "CAMERA", "CCD");
        Mast.Interfere = (request, reply) => request.Path.EndsWith("astrocut", StringComparison.Ordinal) ? MockMast.Zip(("early.fits", early)) : reply;
        string[] cutout = ["--cutout", "290,-62", "--size", "9x7", "--sector", "14"];

        Fetch(cutout).Expect(0);

        Assert.Equal(["14"], Column(Run([.. cutout, "--offline"]).Expect(0), "sector"));
    }

    [MissionFact]
    public void Run_RealEarlyCutout_WithABlankSectorAndNoWcs_IsFetchedAndFitted()
    {
        var early = File.ReadAllBytes(MissionData.Find("odd", "*107.27_-70.0*"));
        Mast.Interfere = (request, _) => request.IsFor("radius=0")
            ? MockMast.Json(new { results = new[] { new { sector = "0001", camera = "4", ccd = "3" } } })
            : MockMast.Zip(("early.fits", early));
        string[] cutout = ["--cutout", "107.27,-70", "--size", "5"];

        Fetch([.. cutout, "--no-prf"]).Expect(0);
        var run = Run([.. cutout, "--offline", "--prf", MissionData.Folder("prf")]).Expect(0);

        Assert.Equal(["1"], Column(run, "sector"));
        Assert.Contains("without the TIC's neighbours", run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("asks for them again", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Run_StarWithoutALightCurve_HasNoComparisonOnlineOrOffline()
    {
        Mast.Interfere = (request, reply) => request.IsFor("_lc.fits") ? MockReply.Text("none", 404) : reply;

        Assert.Equal([""], Column(Run("--tic", "2002").Expect(0), "reference"));
        Assert.Equal([""], Column(Run("--tic", "2002", "--offline", "--force").Expect(0), "reference"));
    }

    [Fact]
    public void Run_InterruptedInMidDownload_StopsAndIsResumed()
    {
        using var stop = new CancellationTokenSource();
        Mast.Spoil(Second.PixelFile, 1, reply =>
        {
            stop.Cancel();
            return reply with { StopAfter = 1000, Stall = true };
        });

        Command(context => context with { Cancellation = stop.Token }, Arguments("--sector", "13", "--drop-downloads")).Expect(130);

        Assert.Equal(3, Count(Run("--sector", "13", "--drop-downloads").Expect(0), "total"));
        Assert.Empty(Directory.GetFiles(Folder.PathOf("cache/transient"), "*", SearchOption.AllDirectories));
    }
}
