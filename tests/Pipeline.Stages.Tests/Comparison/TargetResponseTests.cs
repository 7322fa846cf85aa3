using Photometry.Core.Simulation;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Comparison;

public class TargetResponseTests
{
    private static readonly StampScene Quiet = Star with { Cadences = 600, CadenceSeconds = 1800 };
    private static readonly PipelineSettings Uncorrected = IsolatedSettings with { Correct = false };
    private static readonly PixelFile Pixels = SimulatedPixels.Of(Quiet).File;
    private static readonly TargetResult Alone = Run(Pixels, Uncorrected);

    // The annulus is close in, so that it takes some of the target's light.
    [Theory]
    [InlineData("Scene", 30_000)]
    [InlineData("Isolated", 0)]
    public void ApertureFactors_MatchAStepPutIntoThePixels(string model, double neighbour)
    {
        var pixels = SimulatedPixels.Of(Quiet with { Target = new(5000), Neighbours = [new(neighbour, 2, 0)] }).File;
        var settings = With(model) with
        {
            Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 1.5, Annulus = AnnulusChoice.Radii, InnerRadius = 1.6, OuterRadius = 4.5 },
        };
        var result = Run(pixels, settings);
        var brighter = Run(WithSignal(pixels, _ => 1000), settings);

        var response = (brighter.Aperture.Flux.Mean() - result.Aperture.Flux.Mean()) / 1000;
        Assert.Equal(response, result.Aperture.Factors.FluxFraction, 0.01);
        Assert.Equal(response * 5000 / result.Aperture.Flux.Mean(), result.Aperture.Factors.Crowding, 0.02);
        var row = result.Scatter.Single(row => row.Curve == "aperture");
        Assert.Equal(1, row.TargetPpm / (1e6 * result.Aperture.Flux.Std() / Math.Sqrt(2) / response / 5000), 0.1);
    }

    [Fact]
    public void SaturatedStar_HasNoContamination_AndItsApertureKeepsItsOwnNoise()
    {
        var result = Run(Quiet with { Cadences = 100, Target = new(3e6) }, Uncorrected with { Aperture = new() { Aperture = ApertureChoice.Radius, Radius = 1.5 } });

        Assert.Equal(double.NaN, result.Aperture.Factors.Crowding);
        Assert.InRange(result.Aperture.Factors.FluxFraction, 0.3, 0.99);
        Assert.All(result.Scatter, row => Assert.Equal(1, row.Dilution, 1e-3));
    }

    // Each reference is our own curve in disguise, so none may win or lose.
    [Theory]
    [InlineData("pdcsap", 1, 9000, true, 1, 1, 0.625)]
    [InlineData("sap", 0.8, 12_000, true, 0.5, 0.8, 1)]
    [InlineData("sap", 0.8 / 24_000, 0.5, false, 0.5, 0.8, double.NaN)]
    [InlineData("kspsap", 1 / 15_000.0, 0, false, double.NaN, double.NaN, double.NaN)]
    public void SameNoise_DilutedOrScaled_Ties(string name, double factor, double others, bool inElectrons, double crowding, double fraction, double fluxRatio)
    {
        var series = new ReferenceSeries(name, Array.ConvertAll(Alone.Fit.Curve.Flux.ToArray(), flux => (factor * flux) + others))
        {
            InElectrons = inElectrons,
            Crowding = crowding,
            FluxFraction = fraction,
        };

        var result = Run(Pixels, Uncorrected, ReferenceOf(series));

        Assert.Equal(1, StarVerdict.Of(result.Scatter, "SPOC").Reference!.Ratio, 0.005);
        Assert.Equal(fluxRatio, result.Comparison!.FluxRatio, 0.005);
    }

    [Fact]
    public void SapWithoutItsFactors_TakesThemFromTheScene()
    {
        var settings = Uncorrected with { Aperture = new() { Aperture = ApertureChoice.Spoc } };
        var sap = Array.ConvertAll(Run(Pixels, settings).Aperture.Flux.ToArray(), flux => flux + 20_000);

        var verdict = StarVerdict.Of(Run(Pixels, settings, ReferenceOf(new("sap", sap) { InElectrons = true })).Scatter, "lightkurve");

        Assert.Equal(verdict.Aperture.Ratio, verdict.Reference!.Ratio, 0.02);
    }

    [Theory]
    [InlineData(0, 5000, double.NaN)]
    [InlineData(60, 5000, 4 / 3.0)]
    [InlineData(60, -1000, 14 / 15.0)]
    public void DepthRatio_IsThatOfTheTransits_AndNoiseGivesNone(double depth, double others, double ratio)
    {
        double Dip(int row) => row % 100 < 6 ? -depth : 0;
        var random = new RandomStream(3, 0);
        var theirs = Alone.Fit.Curve.Flux.ToArray().Select((flux, row) => flux + Dip(row) + others + (3 * random.NextNormal())).ToArray();

        var result = Run(WithSignal(Pixels, Dip), Uncorrected, ReferenceOf(new("pdcsap", theirs)));

        Assert.Equal(ratio, result.Comparison!.DepthRatio, 0.03);
    }

    [Theory]
    [InlineData(0, 1, false, false)]
    [InlineData(150, 0.4, true, true)]
    [InlineData(60, 6, true, false)]
    public void StarThatVaries_IsCalledVariable(double amplitude, double periodDays, bool variable, bool dominates)
    {
        var verdict = StarVerdict.Of(Run(WithSignal(Pixels, row => amplitude * Math.Sin(Math.Tau * row / 48 / periodDays))).Scatter, null);

        Assert.Equal((variable, dominates), (verdict.IsVariable, verdict.VariationDominates));
        Assert.Equal(variable, verdict.Statement().StartsWith("By CDPP, as the star is variable", StringComparison.Ordinal));
    }

    [MissionFact]
    public void RealSap_GetsTheFactorsOfItsHeader()
    {
        var series = ReferenceReader.Read(MissionData.Find("lightcurves", "tic1925740387*")).Series;

        Assert.Equal([(true, 1, 1), (true, 0.55635798, 0.91960508)], series.Select(one => (one.InElectrons, one.Crowding, one.FluxFraction)));
        Assert.DoesNotContain(ReferenceReader.Read(MissionData.Find("lightcurves", "qlp*")).Series, one => one.InElectrons);
    }

    /// <summary>The pixels with some e-/s added to the target on each row.</summary>
    private static PixelFile WithSignal(PixelFile pixels, Func<int, double> signal)
    {
        var shares = new double[pixels.Cube.Shape.PixelCount];
        Prf.Render(pixels.Cube.Shape, pixels.Target, shares);
        return pixels.WithPixels((row, pixel, rate) => rate + (float)(signal(row) * shares[pixel]));
    }

    private static ReferenceCurve ReferenceOf(ReferenceSeries series) => new("star_lc.fits", "SPOC", Pixels.Time, Pixels.CadenceNumber, Pixels.Quality, [series]);
}
