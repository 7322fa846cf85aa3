namespace Pipeline.Host.Tests.Inputs;

public sealed class ReferenceFinderTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void References_ArePairedByTheirHeaders_FromTheInputsOwnFolder()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 5, sector: 14);
        work.AddPixels("c_tp.fits", 6);
        work.AddPixels("d_tp.fits", 7);
        work.AddReference("a_lc.fits", 5, sector: 14);
        work.AddReference("tess2019169103026-s0013-0000000000000005-0146-s_lc.fits", 5);
        work.AddReference("c_lc.fits", 8);
        work.AddReference("elsewhere/d_lc.fits", 7);

        work.Run().Expect(0);
        Assert.Equal(["tess2019169103026-s0013-0000000000000005-0146-s_lc.fits", "a_lc.fits", "", ""], work.Column("reference"));

        work.Run("--reference", work.PathOf("in/elsewhere")).Expect(0);
        Assert.Equal(["", "", "", "d_lc.fits"], work.Column("reference"));
    }

    [Fact]
    public void SeveralReferences_TheInputsTwinWins_ThenSpocsOverQlps()
    {
        work.AddPixels("z_tp.fits", 5);
        work.AddReference("hlsp_qlp.fits", 5);
        work.AddReference("spoc.fits", 5);
        work.Run().Expect(0);
        Assert.Equal(["spoc.fits"], work.Column("reference"));

        work.AddReference("z_lc.fits", 5);
        work.Run().Expect(0);
        Assert.Equal(["z_lc.fits"], work.Column("reference"));
    }

    [Fact]
    public void NamedFile_OfAnotherStar_IsNeverUsed()
    {
        var (pixels, reference) = (work.AddPixels("a_tp.fits", 5), work.AddReference("../other.fits", 6));
        work.AddPixels("b_tp.fits", 7);

        Assert.Contains("it is of TIC 6 in sector 13, but", work.RunOn([pixels], "--reference", reference).Expect(1).Error, StringComparison.Ordinal);
        Assert.Contains("warning: No light curve of --reference", work.Run("--reference", reference).Expect(0).Error, StringComparison.Ordinal);
        Assert.Equal(["", ""], work.Column("reference"));
    }

    [Fact]
    public void BrokenReference_BesideTheInput_IsAWarning_ButFailsWhenAskedFor()
    {
        var pixels = work.AddPixels("a_tp.fits", 5);
        work.AddBytes("a_lc.fits", File.ReadAllBytes(work.AddReference("a_lc.fits", 5))[..^4000]);

        work.RunOn([pixels]).Expect(0);
        Assert.Contains("its reference cannot be used", work.Column("warnings")[0], StringComparison.Ordinal);

        work.RunOn([pixels], "--reference", work.In, "--force").Expect(1);
        Assert.Equal(["truncated"], work.Column("failure_kind"));
    }
}
