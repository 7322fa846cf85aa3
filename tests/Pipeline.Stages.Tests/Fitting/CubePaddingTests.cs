using Photometry.Core.Imaging;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Stages.Tests.Fitting;

/// <summary>Frames are read in whole vectors, and so into whatever an earlier file left in the pooled memory after the last one.</summary>
public class CubePaddingTests
{
    [Theory]
    [InlineData("Scene", float.NaN)]
    [InlineData("Scene", 3e38f)]
    [InlineData("Isolated", float.NegativeInfinity)]
    [InlineData("Isolated", 3e38f)]
    public void WhatFollowsTheLastFrame_ChangesNoResult(string model, float leftOver)
    {
        var file = SimulatedPixels.Of(PipelineRuns.Star with { Cadences = 800, Neighbours = [new(8000, 2.5, 1)] }).File;
        float[] rates = [.. file.Cube.Rates.Span, .. Enumerable.Repeat(leftOver, PixelCube.Padding)];
        var settings = PipelineRuns.With(model);

        var expected = PipelineRuns.Run(file, settings);
        var actual = PipelineRuns.Run(file with { Cube = file.Cube with { Rates = rates.AsMemory(..^PixelCube.Padding) } }, settings);

        Assert.NotEqual(expected.Fit.Curve.Flux.ToArray(), expected.Corrected!.Flux.ToArray());
        Assert.Equal(expected.Corrected.Flux.ToArray(), actual.Corrected!.Flux.ToArray());
        Assert.Equal(expected.Aperture.Flux.ToArray(), actual.Aperture.Flux.ToArray());
        Assert.Equal(expected.Flags.ToArray(), actual.Flags.ToArray());
    }
}
