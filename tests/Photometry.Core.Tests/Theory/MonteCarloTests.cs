using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

public class MonteCarloTests
{
    // The paper does not give its number of trials. Its figures scatter about the exact ones as those of 100,000 would.
    private const double PaperTrials = 100_000;

    // Mean sky, mean flux, scatter of sky, and scatter of flux in mmag: for the sequential scheme, SWLS and ML.
    [Theory]
    [InlineData("tess-high", new[] { 113.0397, 12557.216, 1.686, 11.271, 112.0446, 12601.884, 1.052, 10.506, 113.0442, 12600.863, 1.043, 10.498 })]
    [InlineData("tess-medium", new[] { 113.0438, 2989.298, 1.685, 31.598, 112.0427, 3000.912, 1.028, 24.725, 113.0448, 3000.089, 1.023, 24.687 })]
    [InlineData("tess-low", new[] { 113.0408, 248.915, 1.679, 309.464, 112.0336, 251.264, 1.018, 167.274, 113.0361, 250.004, 1.009, 166.442 })]
    public void Compare_TessRegime_ReproducesThePapersTable(string name, double[] paper)
    {
        var source = Scenario.Named(name).ToSource();
        var pixels = source.Pixels();
        var run = new MonteCarlo(200_000);

        var found = run.Compare(
            pixels, LinearEstimator.Sequential(121, source.Aperture(5), source.Rim(1)).TryEstimate, Estimators.Swls(pixels.Shares), Estimators.MaximumLikelihood(pixels.Shares));

        var allowed = 3.5 * Math.Sqrt(1 + (run.Trials / PaperTrials));
        Assert.All(found.Zip(paper.Chunk(4)), pair =>
        {
            var ((flux, sky), row) = pair;
            var mmag = 1000 * CramerRaoBound.ToMagnitudes(pixels.Flux, flux.Sigma);
            Assert.Equal(row[0], sky.Mean, allowed * sky.MeanError);
            Assert.Equal(row[1], flux.Mean, allowed * flux.MeanError);
            Assert.Equal(row[2], sky.Sigma, allowed * sky.SigmaError);
            Assert.Equal(row[3], mmag, allowed * mmag * flux.SigmaError / flux.Sigma);
        });
    }

    [Fact]
    public void Compare_LinearEstimators_FindTheirExactMeansAndCovariances()
    {
        var source = Scenario.Named("baseline").ToSource();
        var pixels = source.Pixels();
        LinearEstimator[] estimators =
            [LinearEstimator.LeastSquares(pixels.Shares), LinearEstimator.Oracle(pixels), LinearEstimator.Sequential(41, source.Aperture(7), source.Rim(4))];

        var found = new MonteCarlo(100_001).Compare(pixels, [.. estimators.Select(estimator => (Estimator)estimator.TryEstimate)]);

        Assert.All(estimators, (estimator, i) =>
        {
            var (flux, sky) = found[i];
            Assert.Equal(100_001, flux.Count);
            Assert.Equal(estimator.Mean(pixels).Flux, flux.Mean, 4 * flux.MeanError);
            Assert.Equal(estimator.Mean(pixels).Background, sky.Mean, 4 * sky.MeanError);
            Assert.Equal(Math.Sqrt(estimator.Covariance(pixels)[0, 0]), flux.Sigma, 4 * flux.SigmaError);
            Assert.Equal(Math.Sqrt(estimator.Covariance(pixels)[1, 1]), sky.Sigma, 4 * sky.SigmaError);
        });
    }

    [Fact]
    public void Sequential_FiveByFiveAperture_LosesThePapersShareOfTheFlux()
    {
        var source = Scenario.Named("tess-high").ToSource();

        Assert.Equal(0.99652, LinearEstimator.Sequential(121, source.Aperture(5), source.Rim(1)).Mean(source.Pixels()).Flux / 12_600, 5e-6);
    }

    [Fact]
    public void LeastSquares_AnyWeights_IsUnbiasedAndOnlyTheOracleReachesTheBound() => RandomPixels.Any.Check(pixels =>
    {
        var (plain, bound) = (LinearEstimator.LeastSquares(pixels.Shares), new CramerRaoBound(pixels).Covariance);

        Assert.Equal(1, plain.Mean(pixels).Flux / pixels.Flux, 1e-9);
        Assert.True(plain.Covariance(pixels)[0, 0] > bound[0, 0]);
        RandomPixels.AssertSameCovariance(bound, LinearEstimator.Oracle(pixels).Covariance(pixels), 1e-10);
    });

    [Fact]
    public void Run_AnyNumberOfThreads_GivesTheSameBits()
    {
        var pixels = Scenario.Named("5").ToSource().Pixels();
        object[] Results(MonteCarlo run)
        {
            var bounds = EstimatorBounds.Of(Cost.Swls(pixels.Shares), pixels, run);
            var solver = Estimators.Swls(pixels.Shares);
            return [run.Compare(pixels, solver)[0], bounds.Parameters[0], SolverValidation.Of(solver, bounds, run).Parameters[1]];
        }

        var one = Results(new(5000, 7) { Threads = 1 });

        Assert.Equal(one, Results(new(5000, 7) { Threads = 5 }));
        Assert.Empty(one.Intersect(Results(new(5000, 8))));
    }

    [Fact]
    public void Run_Cancelled_Stops() => Assert.Throws<OperationCanceledException>(() =>
        new MonteCarlo(long.MaxValue) { Cancellation = new(canceled: true) }.Compare(new([1, 0], 10, 10), Estimators.Swls([1, 0])));
}
