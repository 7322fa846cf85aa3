using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Archive;

/// <summary>Fields whose pixels and stars come from the archive. The mock's TIC has the target and a fainter star on the stamp.</summary>
public sealed class ArchiveFieldTests : ArchiveCommandTests
{
    private static readonly string[] Cutout = ["--cutout", "290,-62", "--size", "9x7"];

    public ArchiveFieldTests() => Mast.TicRows = [.. MockFiles.TicRows, new { ID = 77, ra = 290.03, dec = -62.0, Tmag = 15.0 }];

    [Fact]
    public void Cutout_InEverySector_GivesTheTicsStars_JoinedByStar()
    {
        var run = Run([.. Cutout, "--all-stars", "16"]).Expect(0);

        var rows = Column(run, "tic").Zip(Column(run, "sector"), (tic, sector) => $"{tic} {sector}");
        Assert.Equal(["25155310 13", "25155310 14", "77 13", "77 14"], rows.Order());
        Assert.Equal(2, Held("out", "_jointphot_joined.fits").Length);
    }

    [Fact]
    public void DroppedDownload_IsNotFetchedAgain_UnlessMoreStarsAreWanted()
    {
        string[] star = ["--tic", "25155310", "--sector", "13", "--drop-downloads", "--all-stars"];
        Run([.. star, "12"]).Expect(0);

        Assert.Equal(1, Count(Run([.. star, "12"]).Expect(0), "unchanged"));
        Assert.Equal(1, Mast.Count("_tp.fits"));
        Assert.Equal([First.LightCurve, ""], Column(Run([.. star, "16"]).Expect(0), "reference"));
        Assert.Empty(Held("cache", "_tp.fits"));
    }

    [Fact]
    public void ArchiveFails_AsMoreStarsAreWanted_KeepsThoseThatAreDone()
    {
        string[] star = ["--tic", "25155310", "--sector", "13", "--drop-downloads", "--all-stars"];
        Run([.. star, "12"]).Expect(0);
        Mast.Interfere = (request, reply) => request.IsFor("_tp.fits") ? MockReply.Text("no", 403) : reply;

        Assert.Equal(["unavailable"], Column(Run([.. star, "16"]).Expect(1), "failure_kind"));
        Assert.Single(Held("out", "_jointphot_lc.fits"));

        Mast.Interfere = (_, reply) => reply;
        Assert.Equal(["True", "False"], Column(Run([.. star, "16"]).Expect(0), "unchanged"));
    }
}
