using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting;

public class StaleWcsTests
{
    [MissionTheory]
    [InlineData(false, false, null)]
    [InlineData(true, false, "flipped")]
    [InlineData(false, true, "transposed")]
    public void RealStar_ShowsWhichWayRoundItsStampIs(bool upsideDown, bool transposed, string? words)
    {
        using var file = PixelFileReader.Read(MissionData.Find("cutouts", "*tic94107183*"), new());
        var prf = new TemplateLibrary(MissionData.Folder("prf")).Interpolate(FieldPlace.Of(file)).Prf;
        int Source(int x, int y) => transposed ? (8 * x) + y : (8 * (upsideDown ? 7 - y : y)) + x;

        var result = Run(file.WithPixels((row, pixel, _) => file.Cube.Frame(row)[Source(pixel % 8, pixel / 8)]), prf: prf);

        var said = result.Warnings.Select(warning => warning.Message).Where(message => message.Contains("WCS", StringComparison.Ordinal)).ToList();
        Assert.Equal(words is null ? 0 : 1, said.Count);
        Assert.All(said, warning => Assert.Contains(words!, warning));
    }

    [Fact]
    public void TargetLeftWhereItWasBeforeACrop_IsWarnedOf()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 50 }).File;

        Run(file with { Target = file.Target.Offset(2, 2) }).AssertWarns("cropped");
    }
}
