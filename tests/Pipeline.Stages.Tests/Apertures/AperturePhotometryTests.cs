using Photometry.Core.Prf;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Settings.Parsing;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Apertures;

public class AperturePhotometryTests
{
    private static readonly ApertureSettings Snr = new() { Aperture = ApertureChoice.Snr };

    [Theory]
    [InlineData(11, 300)]
    [InlineData(11, 50_000)]
    [InlineData(5, 3000)]
    public void Measure_LoneStar_GivesTheEnclosedFluxWithHonestErrors(int size, double rate)
    {
        var scene = Star with { Shape = new(size, size), Cadences = 3000, Prf = GaussianPrf.FromFwhm(1.3), Target = new(rate, 0.2, 0) };
        var shares = new double[size * size];
        scene.Prf.Render(scene.Shape, scene.PositionOf(scene.Target), shares);

        var curve = Run(scene, Using(Snr)).Aperture;

        Assert.Equal(1, curve.Flux.Mean() / (rate * Pixels(curve.InAperture).Sum(pixel => shares[pixel])), 0.005);
        Assert.Equal(1, curve.Flux.Std() / curve.FluxError.Mean(), 0.04);
        Assert.Empty(Pixels(curve.InAperture).Intersect(Pixels(curve.InAnnulus)));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(50_000)]
    public void Measure_SnrAperture_IsNoNoisierThanAnyCircle(double rate)
    {
        var file = SimulatedPixels.Of(Star with { Target = new(rate, 0.2, -0.3) }).File;
        double Noise(ApertureSettings settings) => Run(file, Using(settings)).Aperture is var curve ? curve.FluxError.Mean() / curve.Flux.Mean() : 0;

        Assert.All([0.8, 1.2, 1.6, 2, 2.5, 3], radius => Assert.InRange(Noise(Snr) / Noise(new() { Aperture = ApertureChoice.Radius, Radius = radius }), 0, 1.01));
    }

    [Fact]
    public void Measure_Mask_SumsJustThosePixels_AndMustFitTheStamp()
    {
        var file = SimulatedPixels.Of(Star with { Shape = new(6, 5) }).File;
        static PipelineSettings Masked(string rows) => Using(SettingValues.Aperture(new(), rows));

        Assert.Equal([8, 14, 15], Pixels(Run(file, Masked("000000/001000/001100/000000/000000")).Aperture.InAperture));
        Assert.Contains("mask has 2 rows of 3", Assert.Throws<InputException>(() => Run(file, Masked("010/111"))).Message, StringComparison.Ordinal);
        Assert.All(["00/00", "01/1", "02/10", "/"], rows => Assert.Throws<FormatException>(() => Masked(rows)));
    }

    [Fact]
    public void Measure_StarsAndCosmicRaysInTheAnnulus_DoNotReachTheSky()
    {
        var file = SimulatedPixels.Of(Star with { Prf = GaussianPrf.FromFwhm(1.5), Neighbours = [new(20_000, 4, 2), new(3000, -4, -3)] }).File;

        var sky = Run(file.WithPixels((row, pixel, rate) => pixel != 88 ? rate : row == 5 ? 5000 : row == 6 ? float.NaN : rate)).Aperture;

        Assert.True(sky.InAnnulus.Span[88]);
        Assert.All(sky.Sky.ToArray(), value => Assert.Equal(100, value, 1.0));
    }

    [Fact]
    public void Measure_FileWithAnAperture_UsesItAndGivesNoPartialSum()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 20 }).File.WithPixels((row, pixel, rate) => row == 3 && pixel == 49 ? float.NaN : rate);

        var curve = Run(file).Aperture;

        Assert.Equal(file.ApertureBits.ToArray().Select(bits => (bits & 2) != 0), curve.InAperture.ToArray());
        Assert.Equal([3], Enumerable.Range(0, 20).Where(row => double.IsNaN(curve.Flux.Span[row])));
    }

    [Fact]
    public void Measure_TargetPixelOnAnotherStar_LeavesTheMissionsApertureAlone()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 20, Neighbours = [new(3000, -4, 3)] }).File with { Target = new(1, 7) };

        var curve = Run(file, IsolatedSettings with { Facts = new() { Target = file.Target } }).Aperture;

        Assert.Equal((true, false), (curve.InAperture.Span[78], curve.InAperture.Span[49]));
    }

    [Fact]
    public void Measure_GivenRadii_TakesThosePixels()
    {
        var settings = Using(new() { Aperture = ApertureChoice.Radius, Radius = 1, Annulus = AnnulusChoice.Radii, InnerRadius = 2, OuterRadius = 2.3 });

        var curve = Run(Star with { Cadences = 5, Target = new(15_000) }, settings with { Position = PositionMode.Header }).Aperture;

        Assert.Equal([38, 48, 49, 50, 60], Pixels(curve.InAperture));
        Assert.Equal([26, 27, 28, 36, 40, 47, 51, 58, 62, 70, 71, 72], Pixels(curve.InAnnulus));
    }

    [Fact]
    public void Measure_WhatTheFileCannotGive_IsRefusedWithARemedy()
    {
        var cutout = SimulatedPixels.Of(Star with { Cadences = 5 }).File with { Product = PixelProduct.Cutout, ApertureBits = default };
        string Refusal(ApertureSettings settings) => Assert.Throws<InputException>(() => Run(cutout, Using(settings))).Message;

        Assert.Contains("no SPOC aperture", Refusal(new() { Aperture = ApertureChoice.Spoc }), StringComparison.Ordinal);
        Assert.Contains("no SPOC sky", Refusal(new() { Annulus = AnnulusChoice.Spoc }), StringComparison.Ordinal);
        Assert.Contains("larger radius", Refusal(new() { Aperture = ApertureChoice.Radius, Radius = 0.1 }), StringComparison.Ordinal);
        Assert.Contains("left for the sky", Refusal(new() { Aperture = ApertureChoice.Radius, Radius = 20 }), StringComparison.Ordinal);
        Assert.Contains("left for the sky", Refusal(new() { Annulus = AnnulusChoice.Radii, InnerRadius = 20, OuterRadius = 30 }), StringComparison.Ordinal);
    }

    private static PipelineSettings Using(ApertureSettings aperture) => IsolatedSettings with { Aperture = aperture };

    private static int[] Pixels(ReadOnlyMemory<bool> mask) => [.. Enumerable.Range(0, mask.Length).Where(pixel => mask.Span[pixel])];
}
