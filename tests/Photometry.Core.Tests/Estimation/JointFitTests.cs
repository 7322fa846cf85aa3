using CsCheck;
using MathNet.Numerics.Distributions;
using Photometry.Core.Algebra;
using Photometry.Core.Estimation;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Tests.Estimation;

public class JointFitTests
{
    public static TheoryData<JointEstimator> Estimators { get; } = [JointEstimator.MaximumLikelihood, JointEstimator.Swls];

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Solve_AnyShapeWithMissingPixels_MatchesScalarReference(JointEstimator estimator) =>
        Gen.Select(Gen.Int[1, 13], Gen.Int[5, 13], Gen.Double[0, 5], Gen.Double[100, 5000], Gen.Int).Check(draw =>
        {
            var (width, height, decades, sky, seed) = draw;
            var (counts, shares) = Frame(new(width, height), Math.Pow(10, decades), sky, seed);
            counts[(uint)seed % counts.Length] = (seed % 3) switch { 0 => double.NaN, 1 => double.PositiveInfinity, _ => sky };

            var expected = ScalarJointFit.Solve(counts, shares, estimator);
            var actual = JointFit.Solve(counts, shares, estimator, 0);

            Assert.Equal((FitStatus.Converged, expected.PixelCount), (actual.Status, actual.PixelCount));
            Assert.Equal(expected.Flux, actual.Flux, 1e-4 * Math.Sqrt(expected.FluxVariance));
            Assert.Equal(expected.Background, actual.Background, 1e-4 * Math.Sqrt(expected.BackgroundVariance));
            Assert.Equal(1, actual.FluxVariance / expected.FluxVariance, 1e-3);
            Assert.Equal(1, actual.BackgroundVariance / expected.BackgroundVariance, 1e-3);
            Assert.Equal(1, actual.Covariance / expected.Covariance, 1e-3);
            Assert.Equal(1, actual.ChiSquare / expected.ChiSquare, 1e-3);
        });

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Solve_NoiselessNegativeStar_ReturnsItsFlux(JointEstimator estimator)
    {
        var shares = Shares(new(5, 7));

        var fit = JointFit.Solve([.. shares.Select(g => 900 - (2000 * g))], shares, estimator, 0);

        Assert.Equal(-2000, fit.Flux, 1e-6);
        Assert.Equal(900, fit.Background, 1e-7);
    }

    [Fact]
    public void Solve_FewCountsOrUnmodelledNeighbour_ReachesTheLikelihoodsPeak() =>
        Gen.Select(Gen.Double[0, 4], Gen.Double[0, 8], Gen.Int[0, 80], Gen.Int).Check(draw =>
        {
            var (counts, shares) = Frame(new(9, 9), 50, Math.Pow(10, draw.Item1), draw.Item4);
            counts[draw.Item3] += Math.Pow(10, draw.Item2);
            double Likelihood(double flux, double sky) => counts.Zip(shares, (n, g) => (n * Math.Log((flux * g) + sky)) - (flux * g) - sky).Sum();

            var fit = JointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);

            Assert.Equal(FitStatus.Converged, fit.Status);
            foreach (var (df, db) in new[] { (0.05, 0.0), (-0.05, 0.0), (0.0, 0.05), (0.0, -0.05) })
            {
                var nearby = Likelihood(fit.Flux + (df * Math.Sqrt(fit.FluxVariance)), fit.Background + (db * Math.Sqrt(fit.BackgroundVariance)));
                Assert.False(nearby > Likelihood(fit.Flux, fit.Background));
            }
        });

    [Fact]
    public void Solve_FromAnyGuess_EndsAtTheSameEstimate() =>
        Gen.Select(Gen.Double[0, 7], Gen.Double[-8, 8], Gen.Double[-3, 30], Gen.Int).Check(draw =>
        {
            var (counts, shares) = Frame(new(9, 9), Math.Pow(10, draw.Item1), 14_000, draw.Item4);
            counts[3] += 1e5;
            var guess = (Math.Sign(draw.Item2) * Math.Pow(10, Math.Abs(draw.Item2)), Math.Pow(10, draw.Item3));

            var expected = ScalarJointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);
            var actual = JointKernel<double>.Solve(new(Padded(counts, double.NaN), Padded(shares, 0), Padded(shares, 0)), JointEstimator.MaximumLikelihood, 4800, guess);

            Assert.Equal(expected.Flux, actual.Flux, 2e-4 * Math.Sqrt(expected.FluxVariance));
            Assert.Equal(1, actual.FluxVariance / expected.FluxVariance, 1e-3);
        });

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Solve_RatesInSinglePrecision_MatchScalarReferenceOnTheirCounts(JointEstimator estimator) =>
        Gen.Select(Gen.Int[3, 15], Gen.Double[1, 8], Gen.Double[3.8, 6], Gen.Double[-8, 8], Gen.Int).Check(draw =>
        {
            const double Seconds = 95.04, ReadVariance = 4800;
            var (side, decades, skyDecades, guessed, seed) = draw;
            var (counts, shares) = Frame(new(side, side), Math.Pow(10, decades), Math.Pow(10, skyDecades), seed);
            counts[(uint)seed % 3] = double.NaN;
            var rates = Array.ConvertAll(counts, count => (float)((count - ReadVariance) / Seconds));
            var rounded = Padded(Array.ConvertAll(shares, share => (float)share), 0);
            var pixels = new JointPixels<float>(Padded(rates, float.NaN), new float[rounded.Length], rounded) { Scale = Seconds, Offset = ReadVariance / Seconds };

            var expected = ScalarJointFit.Solve(Array.ConvertAll(rates, rate => (rate * Seconds) + ReadVariance), shares, estimator);
            var actual = JointKernel<float>.Solve(pixels, estimator, ReadVariance, (Math.Pow(10, guessed), 100));

            Assert.Equal((FitStatus.Converged, expected.PixelCount), (actual.Status, actual.PixelCount));
            Assert.Equal(expected.Flux, actual.Flux * Seconds, (2e-4 * Math.Sqrt(expected.FluxVariance)) + (2e-7 * Math.Abs(expected.Flux)));
            Assert.Equal(expected.Background, (actual.Background * Seconds) + ReadVariance, 2e-3 * Math.Sqrt(expected.BackgroundVariance));
            Assert.Equal(1, actual.FluxVariance * Seconds * Seconds / expected.FluxVariance, 1e-3);
            Assert.Equal(1, actual.ChiSquare / expected.ChiSquare, 5e-3);
        });

    [Fact]
    public void Solve_EqualSharesInSinglePrecision_IsSingular() => Gen.Select(Gen.Int[2, 200], Gen.Float[1e-3f, 0.3f], Gen.Int).Check(draw =>
    {
        var (count, share, random) = (draw.Item1, draw.Item2, new Random(draw.Item3));
        var rates = Padded([.. Enumerable.Range(0, count).Select(_ => 100 + (50 * random.NextSingle()))], float.NaN);
        var pixels = new JointPixels<float>(rates, new float[rates.Length], Padded([.. Enumerable.Repeat(share, count)], 0f));

        Assert.Equal(FitStatus.Singular, JointKernel<float>.Solve(pixels, JointEstimator.MaximumLikelihood, 1, (10, 100)).Status);
    });

    [Fact]
    public void Solve_CountsBelowTheMinimumVariance_AreWeightedEqually()
    {
        var fit = JointFit.Solve([-40, -10, -70], [0.2, 0.5, 0.1], JointEstimator.MaximumLikelihood, minimumVariance: 25);

        // Ordinary least squares: the slope is Sxy / Sxx = 12 / (0.26 / 3), with variance 25 / Sxx.
        Assert.Equal(36 / 0.26, fit.Flux, 1e-9);
        Assert.Equal(75 / 0.26, fit.FluxVariance, 1e-9);
    }

    [Theory]
    [InlineData(new double[0], new double[0])]
    [InlineData(new[] { 5.0 }, new[] { 0.3 })]
    [InlineData(new[] { 5, double.NaN }, new[] { 0.3, 0.1 })]
    [InlineData(new[] { 5.0, 6, 7 }, new[] { 0.2, 0.2, 0.2 })]
    [InlineData(new[] { 5.0, 6, 7 }, new[] { 0.0, 0, 0 })]
    public void Solve_FluxCannotBeToldFromSky_IsSingular(double[] counts, double[] shares)
    {
        var fit = JointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);

        Assert.Equal((FitStatus.Singular, double.NaN), (fit.Status, fit.Flux));
    }

    [Fact]
    public void Solve_AllocatesNothing()
    {
        var (counts, shares) = Frame(new(11, 11), 1e4, 200, 1);
        JointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);
        var before = GC.GetAllocatedBytesForCurrentThread();

        JointFit.Solve(counts, shares, JointEstimator.MaximumLikelihood);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static T[] Padded<T>(T[] values, T padding) => [.. values, .. Enumerable.Repeat(padding, SingleMatrix.Padded(values.Length) - values.Length)];

    private static double[] Shares(StampShape shape)
    {
        var shares = new double[shape.PixelCount];
        GaussianPrf.FromFwhm(1.9).Render(shape, shape.Centre.Offset(0.1, 0.3), shares);
        return shares;
    }

    private static (double[] Counts, double[] Shares) Frame(StampShape shape, double flux, double sky, int seed)
    {
        var (shares, random) = (Shares(shape), new Random(seed));
        return ([.. shares.Select(g => (double)Poisson.Sample(random, (flux * g) + sky))], shares);
    }
}
