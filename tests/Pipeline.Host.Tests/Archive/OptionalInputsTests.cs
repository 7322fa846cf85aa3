using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Output;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Archive;

/// <summary>The TIC's neighbours and the mission's light curve, which a downloaded target gets unasked and can do without.</summary>
public sealed class OptionalInputsTests : ArchiveCommandTests
{
    private static readonly string[] Star = ["--tic", "25155310", "--sector", "13"];

    private string? CatalogUsed => LightCurveFile.Read(Assert.Single(Held("out", "_jointphot_lc.fits"))).Provenance.Catalog;

    [Fact]
    public void Run_Download_GetsItsNeighboursUnasked_AsCatalogTicWould()
    {
        var unasked = Run(Star).Expect(0);

        Assert.Equal("tic", CatalogUsed);
        Assert.Equal(Column(Run([.. Star, "--catalog", "tic"]).Expect(0), "flux"), Column(unasked, "flux"));
        Assert.Equal(1, Mast.Searches("Tic"));
    }

    [Theory]
    [InlineData("--catalog", "none")]
    [InlineData("--model", "isolated")]
    public void Run_WithoutNeighbours_AsksForNone(string flag, string value)
    {
        Assert.DoesNotContain("--catalog and", Run([.. Star, flag, value]).Expect(0).Error, StringComparison.Ordinal);

        Assert.Null(CatalogUsed);
        Assert.Equal(0, Mast.Searches("Tic"));
    }

    [Theory]
    [InlineData("Tic", 500, "without the TIC's neighbours")]
    [InlineData("Tic", 403, "without the TIC's neighbours")]
    [InlineData("_lc.fits", 500, "no comparison")]
    [InlineData("_lc.fits", 403, "no comparison")]
    public void Run_OptionalPartFails_WarnsAndGoesOn_AndIsRedoneOnlyOnceThePartComes(string part, int status, string warning)
    {
        string[] flags = [.. Star, "--drop-downloads"];
        Mast.Interfere = (request, reply) => request.Asks(part) || request.IsFor(part) ? MockReply.Text("no", status) : reply;

        Assert.Matches($"{warning}.*HTTP {status}", Run(flags).Expect(0).Error);
        Assert.Contains(warning, File.ReadAllText(Folder.PathOf("out/summary.csv")), StringComparison.Ordinal);
        AssertWaits(Run(flags));
        AssertWaits(Run([.. flags, "--offline"]));
        Assert.Equal(1, Mast.Count("_tp.fits"));

        // The part comes, but the pixels for a refit do not.
        Mast.Interfere = (request, reply) => request.IsFor("_tp.fits") ? MockReply.Text("no", 403) : reply;
        AssertWaits(Run(flags));

        Mast.Interfere = (_, reply) => reply;
        Assert.Equal([First.LightCurve], Column(Run(flags).Expect(0), "reference"));
        Assert.Equal("tic", CatalogUsed);
        Assert.DoesNotContain(warning, File.ReadAllText(Folder.PathOf("out/summary.csv")), StringComparison.Ordinal);

        var requests = Mast.Requests.Count;
        Assert.Equal(1, Count(Run(flags).Expect(0), "unchanged"));
        Assert.Equal(requests, Mast.Requests.Count);
    }

    [Fact]
    public void Run_OwnFileWithTheArchivesPrf_GetsItsNeighboursUnasked_OrWarnsAndAsksAgain()
    {
        var own = OwnFile();
        Mast.Interfere = (request, reply) => request.Asks("Tic") ? MockReply.Text("no", 403) : reply;

        Assert.Contains("no_catalog", Column(Run(own).Expect(0), "warning_codes")[0], StringComparison.Ordinal);
        AssertWaits(Run(own));

        Mast.Interfere = (_, reply) => reply;
        Assert.Equal(1, Count(Run(own).Expect(0), "processed"));
        Assert.Equal("tic", CatalogUsed);

        var requests = Mast.Requests.Count;
        Assert.Equal(1, Count(Run(own, "--offline").Expect(0), "unchanged"));
        Run(own, "--offline", "--force").Expect(0);
        Assert.Equal(("tic", requests), (CatalogUsed, Mast.Requests.Count));
    }

    [Fact]
    public void Run_OwnFileWithItsOwnPrfOrOffline_OpensNoConnection()
    {
        var own = OwnFile();

        Run(own, "--prf", "gaussian").Expect(0);
        Run(own, "--prf", Workspace.SamplePrf).Expect(0);
        Assert.Empty(Mast.Requests);

        Fetch(own, "--no-catalog").Expect(0);
        Assert.Contains("jointphot fetch", Run(own, "--offline").Expect(0).Error, StringComparison.Ordinal);
        Assert.Equal(0, Mast.Searches("Tic"));
    }

    [Fact]
    public void Run_DownloadPlacedOnAnotherStar_IsNotComparedWithTheTargetsCurve() =>
        Assert.Equal([""], Column(Run([.. Star, "--target-pixel", "1,1"]).Expect(0), "reference"));

    [Fact]
    public void Run_NeighboursThatWereAskedForFail_FailsTheTarget()
    {
        Mast.Interfere = (request, reply) => request.Asks("Tic") ? MockReply.Text("no", 403) : reply;
        Run(Star).Expect(0);

        Assert.Contains("--catalog none", Run([.. Star, "--catalog", "tic"]).Expect(1).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Run_Offline_DoesWithoutWhatIsNotInTheCache_UntilFetchGetsIt()
    {
        string[] offline = [.. Star, "--offline"];
        Fetch([.. Star, "--no-reference", "--no-catalog"]).Expect(0);

        var first = Run(offline).Expect(0);
        Assert.All(["--reference none", "--catalog none", "jointphot fetch"], phrase => Assert.Contains(phrase, first.Error, StringComparison.Ordinal));
        Assert.Equal(0, Left(offline));
        Assert.Equal(1, Left(Star));

        Fetch(Star).Expect(0);
        var requests = Mast.Requests.Count;
        Assert.Equal(1, Left(offline));
        Assert.Equal([First.LightCurve], Column(Run(offline).Expect(0), "reference"));
        Assert.Equal("tic", CatalogUsed);
        Assert.Equal(requests, Mast.Requests.Count);
    }

    [Fact]
    public void Fetch_LightCurveFails_StillGetsWhatARunNeeds()
    {
        Mast.Interfere = (request, reply) => request.IsFor("_lc.fits") ? MockReply.Text("no", 403) : reply;

        Fetch(Star).Expect(1);

        Run([.. Star, "--offline"]).Expect(0);
        Assert.Equal("tic", CatalogUsed);
    }

    private static void AssertWaits(CliResult rerun)
    {
        Assert.Equal(1, Count(rerun.Expect(0), "unchanged"));
        Assert.Contains("could not be downloaded for 1 target", rerun.Error, StringComparison.Ordinal);
    }

    private string OwnFile()
    {
        File.WriteAllBytes(Folder.PathOf("own_tp.fits"), MockFiles.Pixels(First));
        return Folder.PathOf("own_tp.fits");
    }

    private int Left(string[] flags) => Count(Command(context => context, ["submit", .. Arguments(flags)[1..], "--dry-run"]).Expect(0), "left");
}
