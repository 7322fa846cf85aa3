using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Cubes;

/// <summary>A cutout as astrocut now writes and names it. The cube's WCS puts its target, at pixel (4, 3), on column 1045 and row 1001.</summary>
public sealed class CcdPositionTests : ArchiveCommandTests
{
    private const string Stem = "tess-s0013-2-1_290.0000000_-62.0000000_9-x-7_astrocut";

    private readonly string cutout;

    public CcdPositionTests()
    {
        Mast.Cubes[MockCube.FileName] = new MockCube().Write(Folder.PathOf("cube.fits"));
        string[] positions = [.. "12".SelectMany(axis => "456789".Select(column => $"{axis}CRV{column}P").Append($"CRVAL{axis}P"))];
        File.WriteAllBytes(cutout = Folder.PathOf($"{Stem}.fits"), RawFits.Without(MockFiles.Pixels(First), [.. positions, "SIMDATA", "CHECKSUM", "DATASUM"]));
    }

    private CcdPosition? Origin => LightCurveFile.ReadOverview(Folder.PathOf($"out/lightcurves/{Stem}_jointphot_lc.fits")).Origin;

    [Fact]
    public void Offline_TheWarningNamesTheOption_AndTheResultIsRedoneOnceTheWcsCanBeHad()
    {
        Assert.Contains("--ccd-position", Column(Measure("--offline"), "warnings")[0], StringComparison.Ordinal);
        Assert.Equal((null, 1), (Origin, Count(Measure("--offline"), "unchanged")));

        Assert.DoesNotContain("place on the CCD is missing", Column(Measure(), "warnings")[0], StringComparison.Ordinal);
        Assert.Equal(new CcdPosition(1041, 998), Origin);

        Mast.Requests.Clear();
        Measure("--force");
        Assert.Equal((new CcdPosition(1041, 998), 0), (Origin, Mast.Requests.Count));
    }

    [Fact]
    public void Option_SuppliesIt_WithoutTheArchive()
    {
        Measure("--ccd-position", "1204.2,802.9");

        Assert.Equal((new CcdPosition(1200, 800), 0), (Origin, Mast.Requests.Count));
    }

    [Fact]
    public void Fetch_CachesTheWcs_ForAnOfflineRun()
    {
        Fetch(cutout, "--no-catalog").Expect(0);

        Measure("--offline");

        Assert.Equal(new CcdPosition(1041, 998), Origin);
    }

    private CliResult Measure(params string[] options) => Run([cutout, "--prf", "gaussian", .. options]).Expect(0);
}
