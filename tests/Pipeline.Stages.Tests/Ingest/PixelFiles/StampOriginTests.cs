using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Tests.Fetch.Mock;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Ingest.PixelFiles;

public sealed class StampOriginTests
{
    private static readonly TargetIdentity Identity = new(null, new(13), new(2, 1), null, null);
    private static readonly SkyPosition Star = MockCube.SkyAt(1204.3, 803.8);
    private static readonly TargetPlacement Placement = new(new(4.2, 3.9), Star, new(Star, new(4.2, 3.9), new(0.0053, 0.0022, -0.0021, 0.0054)));

    [Fact]
    public void Header_ComesFirst_ThenTheUser_AndOnlyThenTheSectorsWcs()
    {
        static CcdPosition? Never(Sector sector, Detector detector, SkyPosition star) => throw new InvalidOperationException();

        Assert.Equal(new(7, 8), StampOrigin.Find(new(7, 8), Placement, Identity, new(104, 204), Never).Value);
        Assert.Equal(new(100, 200), StampOrigin.Find(new(9000, 8), Placement, Identity, new(104.4, 203.6), Never).Value);
        var (found, warnings) = StampOrigin.Find(null, Placement, Identity, null, (_, _, star) => MockCube.Wcs.Locate(star));
        Assert.Equal(new(1200, 800), found);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("not asked", "centre. Give")]
    [InlineData("another CCD", "does not put it on camera 2, CCD 1")]
    [InlineData("offline", "cannot be read from the cube: it is offline")]
    public void PlaceThatCannotBeFound_IsWarnedOf_WithTheOption(string cause, string phrase)
    {
        CcdLocator locator = (_, _, _) =>
            cause == "offline" ? throw new InputException(ProblemKind.Unavailable, "the cube", "it is offline", "") : new(-300, 5);

        var (found, warnings) = StampOrigin.Find(null, Placement, Identity, null, cause == "not asked" ? null : locator);

        Assert.Null(found);
        Assert.Equal(WarningCode.CcdPosition, Assert.Single(warnings).Code);
        Assert.All([phrase, "--ccd-position"], words => Assert.Contains(words, warnings[0].Message, StringComparison.Ordinal));
    }
}
