using Photometry.Core.Prf;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Studies.SampleFiles;
using static Pipeline.Stages.Tests.PipelineRuns;

namespace Pipeline.Stages.Tests.Fitting;

public class FittedGaussianTests
{
    [Theory]
    [InlineData("Isolated")]
    [InlineData("Scene")]
    public void Process_GaussianStar_RecoversItsFluxAndRecordsItsShape(string model)
    {
        var prf = new GaussianPrf(1.55 / GaussianPrf.FwhmPerSigma, 2.25 / GaussianPrf.FwhmPerSigma, 0.35);
        var file = SimulatedPixels.Of(Star with { Cadences = 200, Prf = prf }).File;

        var result = TargetPipeline.Process(new(file, null, null, null, new("test", "in", "", null, null)), With(model) with { Prf = PrfKind.Gaussian });

        Assert.Equal(1, result.Fit.Curve.Flux.Mean() / 15_000, 0.003);
        Assert.Matches(@"^Gaussian fitted to the star: FWHM 1\.5\d+ x 2\.2\d+ px, correlation 0\.3\d+$", result.Provenance.Prf);
    }

    [Fact]
    public void Process_NoStarToFit_SaysThatTheShapeIsNominal()
    {
        var result = Run(Star with { Cadences = 50, Target = new(0) }, IsolatedSettings with { Prf = PrfKind.Gaussian });

        Assert.Contains("not fitted", result.Provenance.Prf, StringComparison.Ordinal);
        result.AssertWarns("too faint or crowded");
    }

    [Fact]
    public void Process_MissionPrfMissing_IsNeverReplacedByAGaussian()
    {
        var file = SimulatedPixels.Of(Star with { Cadences = 5 }).File;

        Assert.Throws<ArgumentException>(() => TargetPipeline.Process(new(file, null, null, null, new("test", "in", "", null, null)), IsolatedSettings));
    }
}
