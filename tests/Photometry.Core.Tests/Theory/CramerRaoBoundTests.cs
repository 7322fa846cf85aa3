using CsCheck;
using Photometry.Core.Prf;
using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

public class CramerRaoBoundTests
{
    // Worked out with numpy from the paper's equations.
    [Theory]
    [InlineData("baseline", 130.9931, 4.4188)]
    [InlineData("1", 166.8302, 4.4638)]
    [InlineData("2", 151.8850, 6.1400)]
    [InlineData("3", 147.5277, 4.7186)]
    [InlineData("4", 130.9931, 4.4188)]
    [InlineData("5", 83.9587, 4.3436)]
    public void Bound_OneDimensionalScenario_MatchesTheIndependentValue(string name, double flux, double background)
    {
        var bound = new CramerRaoBound(Scenario.Named(name).ToSource().Pixels());

        Assert.Equal(flux, bound.SigmaFlux, 5e-5);
        Assert.Equal(background, bound.SigmaBackground, 5e-5);
    }

    [Theory]
    [InlineData("tess-high", 101.239, 77.727, 1.042, 10.494)]
    [InlineData("tess-medium", 39.202, 23.230, 1.023, 24.654)]
    [InlineData("tess-low", 4.492, 2.118, 1.008, 166.432)]
    public void Bound_TessRegime_MatchesEveryDigitOfThePapersTable(string name, double apertureSnr, double stampSnr, double background, double mmag)
    {
        var source = Scenario.Named(name).ToSource();
        var pixels = source.Pixels();
        var bound = new CramerRaoBound(pixels);

        Assert.Equal(113.0445, pixels.Background, 1e-10);
        Assert.Equal(0.99652, pixels.Subset(source.Aperture(5)).Coverage, 5e-6);
        Assert.Equal(apertureSnr, pixels.Subset(source.Aperture(5)).SignalToNoise, 5e-4);
        Assert.Equal(stampSnr, pixels.SignalToNoise, 5e-4);
        Assert.Equal(background, bound.SigmaBackground, 5e-4);
        Assert.Equal(mmag, 1000 * bound.SigmaMagnitude, 5e-4);
    }

    [Fact]
    public void Bound_OneStarPixelAndOneSkyPixel_IsTheDifferenceOfTwoCounts()
    {
        var bound = new CramerRaoBound(new([1, 0], 300, 100));

        Assert.Equal(Math.Sqrt(400 + 100), bound.SigmaFlux, 1e-12);
        Assert.Equal(10, bound.SigmaBackground, 1e-12);
        Assert.Equal(20, bound.SigmaFluxKnownBackground, 1e-12);
        Assert.Equal(Math.Sqrt(80), bound.SigmaBackgroundKnownFlux, 1e-12);
        Assert.Equal(1.0 / 400, bound.FisherMatrix[0, 1], 1e-15);
        Assert.Equal(-100, bound.Covariance[1, 0], 1e-10);
    }

    [Fact]
    public void Bound_AnyPixels_NeverGainsFromIgnoranceOrFewerPixels() => RandomPixels.Any.Check(pixels =>
    {
        var bound = new CramerRaoBound(pixels);

        Assert.True(bound.SigmaFluxKnownBackground <= bound.SigmaFlux && bound.SigmaBackgroundKnownFlux <= bound.SigmaBackground);
        Assert.True(bound.SigmaFlux <= new CramerRaoBound(pixels.Subset([.. Enumerable.Range(1, pixels.Shares.Length - 1)])).SigmaFlux * (1 + 1e-12));
    });

    [Fact]
    public void WithPosition_BrightWellSampledStar_IsItsWidthOverTheRootOfItsFlux()
    {
        var covariance = CramerRaoBound.WithPosition(new(new GaussianPrf(3, 4), new(61, 61), new(30.2, 29.9), 1e8, 1e-3));

        // Integration over a pixel adds 1/12 to the variance.
        Assert.Equal(1, covariance[2, 2] / ((9 + (1.0 / 12)) / 1e8), 1e-4);
        Assert.Equal(1, covariance[3, 3] / ((16 + (1.0 / 12)) / 1e8), 1e-4);
    }

    [Fact]
    public void ToMagnitudes_NoiseAsLargeAsTheFlux_IsNaN() => Assert.Equal(double.NaN, CramerRaoBound.ToMagnitudes(10, 10));

    [Theory]
    [InlineData(new[] { 0.3 }, "One pixel")]
    [InlineData(new[] { 0.1, 0.1, 0.1 }, "singular")]
    [InlineData(new[] { 0.0, 0.0 }, "singular")]
    public void Bound_PixelsThatCannotSeparateStarFromSky_AreRefused(double[] shares, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => new CramerRaoBound(new(shares, 100, 10))).Message, StringComparison.Ordinal);

    [Fact]
    public void Scenario_ImpossibleParameter_IsRefusedByName()
    {
        (Scenario Scenario, string Name)[] cases =
        [
            (new() { Sky = -1 }, "sky"), (new() { Flux = double.NaN }, "flux"), (new() { FwhmArcseconds = 0 }, "FWHM"),
            (new() { Sky = 0, ReadNoise = 0 }, "background"), (new() { Dither = 30 }, "dither"), (new() { Pixels = 0 }, "pixels"),
        ];

        Assert.All(cases, impossible =>
            Assert.Contains(impossible.Name, Assert.Throws<ArgumentException>(() => impossible.Scenario.ToSource().Pixels()).Message, StringComparison.Ordinal));
    }
}
