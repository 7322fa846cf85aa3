using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Studies.SampleFiles;
using Pipeline.Stages.Tests.Ingest.Products;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting;

public class UnlitPixelsTests
{
    private const double Rate = 3000;

    // The first three of the stamp's eleven columns are unlit: overscan that reads a little above zero, or padding.
    [Theory]
    [InlineData("Isolated", 42, 0.3f)]
    [InlineData("Scene", 42, 0.3f)]
    [InlineData("Isolated", 1200, 0f)]
    [InlineData("Scene", 1200, 0f)]
    public void UnlitColumns_AreNotTakenForSky(string model, int firstColumn, float reading)
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 200, Target = new(Rate, 0.2, -0.3) }).File with { Origin = new(firstColumn, 800) };

        var result = Run(file.WithPixels((_, pixel, rate) => pixel % 11 < 3 ? reading : rate), With(model));

        Assert.Equal(Rate, result.Fit.Curve.Flux.Mean(), 0.002 * Rate);
        Assert.Equal(100, result.Fit.Curve.Sky.Mean(), 0.2);
        Assert.Equal(100, result.Aperture.Sky.Mean(), 2.0);
        Assert.Empty(result.RowsWith(Stages.Cadences.FitFlags.MissingPixels));
        result.AssertWarns("27 of 99");
    }

    [Theory]
    [InlineData(20, 11)]
    [InlineData(37, 8)]
    public void TargetInUnlitColumns_IsRefused(int firstColumn, int darkColumns)
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 20 }).File with { Origin = new(firstColumn, 800) };

        ProductFiles.Refused(ProblemKind.Unmeasurable, () => Run(file.WithPixels((row, pixel, rate) => pixel % 11 < darkColumns ? MathF.Sin(row * pixel) : rate)), "off the imaging area");
        Run(file).AssertWarns("its pixels see light");
    }

    [Fact]
    public void LitPixels_AreKept_WhereTheHeaderPutsThemOffTheImagingArea()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 200 }).File;

        var result = Run(file with { Origin = new(42, 2043) });

        Assert.Equal(Run(file).Fit.Curve.Flux.ToArray(), result.Fit.Curve.Flux.ToArray());
        Assert.Empty(result.Warnings);
    }
}
