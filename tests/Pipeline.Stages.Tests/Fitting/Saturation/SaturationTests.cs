using Photometry.Core.Simulation;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting.Saturation;

public class SaturationTests
{
    private const float FullWell = 1e5f;

    private static readonly StampScene Bright = new()
    {
        Shape = new(13, 31),
        Cadences = 144,
        Target = new(3e6, 0.2, 0, new Transit(0.15, 0.1, 0.01)),
        Pointing = new(0.03),
    };

    [Theory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_SaturatedTarget_IsMarkedAndSummedOverItsTrail(string model)
    {
        var result = Run(Bleed(Bright), With(model), prf: Bright.Prf);

        var flux = result.Fit.Curve.Flux;
        Assert.True(result.Fit.Diagnostics.Saturated);
        Assert.Equal(144, result.RowsWith(FitFlags.Saturated).Length);
        Assert.Equal(1, flux[..70].Mean() / 3e6, 0.001);
        Assert.Equal(0.01, 1 - (flux[75..140].Mean() / flux[..70].Mean()), 1e-4);
        Assert.Equal(1, flux[..70].Std() / result.Fit.Curve.FluxError.Mean(), 0.3);
        Assert.Equal(flux.ToArray(), result.Aperture.Flux.ToArray());
        Assert.Contains("saturated", Assert.Single(result.Warnings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Process_TrailLeavesTheStamp_Warns() => Run(Bleed(Bright with { Shape = new(13, 7) })).AssertWarns("leaves the stamp");

    [Theory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_SaturatedNeighbour_IsLeftOutAndDoesNotMarkTheTarget(string model)
    {
        var scene = Star with { Shape = new(15, 11), Cadences = 50 };
        var file = SimulatedPixels.Of(scene).File.WithPixels((_, pixel, rate) => pixel % 15 != 11 || pixel / 15 > 7 ? rate : pixel / 15 == 7 ? 4e4f : FullWell);

        var result = Run(file, With(model));

        Assert.False(result.Fit.Diagnostics.Saturated);
        Assert.Empty(result.RowsWith(FitFlags.Saturated).Concat(result.RowsWith(FitFlags.MissingPixels)));
        Assert.Equal(1, result.Fit.Curve.Flux.Mean() / 15_000, 0.002);
        result.AssertWarns("saturated neighbour bleeds into 8 pixels");
    }

    [Fact]
    public void Process_FlareThatSaturates_FlagsThatCadence()
    {
        var result = Run(Bleed(Star with { Cadences = 100, Target = new(1e5, 0, 0, new Flare(50 / 720.0, 9)) }));

        Assert.False(result.Fit.Diagnostics.Saturated);
        Assert.Equal([50], result.RowsWith(FitFlags.Saturated));
        result.AssertWarns("reaches saturation on 1 of");
    }

    /// <summary>Spills each column's excess charge equally up and down it.</summary>
    private static PixelFile Bleed(StampScene scene)
    {
        var file = SimulatedPixels.Of(scene).File;
        var (rates, (width, height)) = (file.Cube.Rates.ToArray(), scene.Shape);
        for (var i = 0; i < scene.Cadences * width; i++)
        {
            var column = Enumerable.Range(0, height).Select(y => (i / width * width * height) + (y * width) + (i % width)).ToArray();
            var excess = column.Sum(at => Math.Max(0, rates[at] - FullWell));
            foreach (var half in new[] { column[(height / 2)..], [.. Enumerable.Reverse(column[..(height / 2)])] })
            {
                var spill = excess / 2;
                foreach (var at in half)
                {
                    var held = Math.Min(rates[at], FullWell) + spill;
                    (rates[at], spill) = (Math.Min(held, FullWell), Math.Max(0, held - FullWell));
                }
            }
        }

        return file with { Cube = file.Cube with { Rates = rates }, ApertureBits = default };
    }
}
