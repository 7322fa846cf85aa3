using Photometry.Core.Prf;
using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

public class EstimatorBoundsTests
{
    private static readonly MonteCarlo Few = new(2);

    [Fact]
    public void NominalCovariance_SwlsMlAndOracle_IsTheInverseFisherMatrix() => RandomPixels.Any.Check(
        pixels =>
        {
            Cost[] costs =
            [
                Cost.Swls(pixels.Shares), Cost.MaximumLikelihood(pixels.Shares),
                Cost.WeightedLeastSquares(pixels.Shares, [.. pixels.MeanCounts.ToArray().Select(mean => 7 / mean)]),
            ];

            Assert.All(costs, cost =>
                RandomPixels.AssertSameCovariance(new CramerRaoBound(pixels).Covariance, EstimatorBounds.Of(cost, pixels, Few).NominalCovariance, 1e-9));
        },
        cases: 40);

    [Fact]
    public void NominalCovariance_WithPosition_IsTheInverseFisherMatrix() => RandomPixels.Sources.Check(
        source => RandomPixels.AssertSameCovariance(CramerRaoBound.WithPosition(source), WithPosition(source, Few).Bounds.NominalCovariance, 1e-6),
        cases: 40);

    [Fact]
    public void Bounds_FixedWeights_CloseOnTheExactCovariance()
    {
        var pixels = Scenario.Named("baseline").ToSource().Pixels();

        var bounds = EstimatorBounds.Of(Cost.WeightedLeastSquares(pixels.Shares, [.. Enumerable.Repeat(1.0, 41)]), pixels, new(200));

        RandomPixels.AssertSameCovariance(LinearEstimator.LeastSquares(pixels.Shares).Covariance(pixels), bounds.NominalCovariance, 1e-12);
        Assert.All(bounds.Parameters, parameter => Assert.True(parameter is { BiasBound: < 1e-9, HalfWidth: 0 }));
    }

    [Theory]
    [InlineData("baseline")]
    [InlineData("1")]
    [InlineData("2")]
    [InlineData("3")]
    [InlineData("4")]
    [InlineData("5")]
    public void Bounds_OneDimensionalScenarioAcrossApertures_HoldForSwlsAndMl(string name)
    {
        var source = Scenario.Named(name).ToSource();
        var run = new MonteCarlo(4000);
        foreach (var width in new[] { 3, 5, 9, 15, 25, 41 })
        {
            var pixels = source.Pixels().Subset(source.Aperture(width));
            foreach (var cost in new[] { Cost.Swls(pixels.Shares), Cost.MaximumLikelihood(pixels.Shares) })
            {
                Assert.Equal(Verdict.Passed, SolverValidation.Of(cost.TryMinimise, EstimatorBounds.Of(cost, pixels, run), run, tolerance: 1e-6).Verdict);
            }
        }
    }

    [Theory]
    [InlineData("baseline")]
    [InlineData("tess-medium")]
    public void Bounds_FluxSkyAndPosition_HoldAndAreTight(string name)
    {
        var source = Scenario.Named(name).ToSource();
        var run = new MonteCarlo(1500);
        var (bounds, solver) = WithPosition(source with { Position = source.Position.Offset(0.3, 0) }, run);

        Assert.Equal(Verdict.Passed, SolverValidation.Of(solver, bounds, run, tolerance: 1e-6).Verdict);
        Assert.All(bounds.Parameters, bound => Assert.True(bound.BiasBound < 0.05 * Math.Sqrt(bound.NominalVariance) && bound.HalfWidth < 0.03 * bound.NominalVariance));
    }

    [Fact]
    public void Minimise_FromWhereTheCostIsNotConvex_StillFindsTheStar()
    {
        var source = Scenario.Named("tess-medium").ToSource();
        double[] parameters = [3000, 113, 6.4, 4.5];

        Assert.True(Cost.MaximumLikelihoodWithPosition((GaussianPrf)source.Prf, source.Shape).TryMinimise(source.Pixels().MeanCounts, parameters));
        Assert.All(RandomPixels.WithPosition(source), (truth, j) => Assert.Equal(truth, parameters[j], 1e-8));
    }

    // The log of a count has e(t) = −δ² / 2(λ + tδ)², so the bounds are sums over one Poisson distribution.
    [Fact]
    public void Bounds_ACostOfTheCallersOwn_MatchExactSums()
    {
        const double Mean = 40;
        double Expect(Func<double, double> f) => Enumerable.Range(1, 200).Sum(k => MathNet.Numerics.Distributions.Poisson.PMF(Mean, k) * f(k - Mean));
        double Largest(Func<double, double, double> f) =>
            Enumerable.Range(0, 101).Max(step => Math.Abs(Expect(d => f(d / Mean, -0.5 * Math.Pow(d / (Mean + (step * d / 100)), 2)))));
        var (cost, run) = (new LogOfACount(), new MonteCarlo(100_000));

        var bounds = EstimatorBounds.Of(cost, [Mean], [Math.Log(Mean) + 0.5], run);
        var measured = SolverValidation.Of((counts, estimate) => double.IsFinite(estimate[0] = Math.Log(counts[0])), bounds, run).Parameters[0];

        var (bound, meanLog) = (bounds.Parameters[0], Expect(d => Math.Log(Mean + d)));
        Assert.Equal(1 / Mean, bound.NominalVariance, 1e-12);
        Assert.Equal(0.5 + Largest((_, e) => e), bound.BiasBound, 4 * bound.BiasBoundError);
        Assert.Equal(Largest((_, e) => e * e) + (2 * Largest((linear, e) => linear * e)), bound.HalfWidth, 5 * bound.HalfWidthError);
        Assert.Equal(meanLog - Math.Log(Mean) - 0.5, measured.Bias, 4 * measured.BiasError);
        Assert.Equal(Expect(d => Math.Pow(Math.Log(Mean + d) - meanLog, 2)), measured.Variance, 4 * measured.VarianceError);
    }

    [Fact]
    public void Bounds_SwlsWithEmptyPixels_SayThatTheyDoNotApply()
    {
        var pixels = new PixelSet([0.5, 0.2, 0, 0], 100, 2);
        var bounds = EstimatorBounds.Of(Cost.Swls(pixels.Shares), pixels, new(1000));

        // Either of two pixels is empty with chance exp(−2).
        Assert.InRange(bounds.UndefinedTrials, 200, 305);
        Assert.Equal(Verdict.Inconclusive, SolverValidation.Of(Estimators.Swls(pixels.Shares), bounds, new(1000)).Verdict);
    }

    [Fact]
    public void Bounds_CostWithoutAnIsolatedMinimum_AreRefused() =>
        Assert.Throws<ArgumentException>(() => EstimatorBounds.Of(Cost.MaximumLikelihood([0.2, 0.2]), new([0.2, 0.2], 100, 50), Few));

    private static (EstimatorBounds Bounds, Estimator Solver) WithPosition(PointSource source, MonteCarlo run)
    {
        var (cost, truth) = (Cost.MaximumLikelihoodWithPosition((GaussianPrf)source.Prf, source.Shape), RandomPixels.WithPosition(source));
        return (EstimatorBounds.Of(cost, source.Pixels().MeanCounts, truth, run), cost.StartingFrom(truth));
    }

    // J = exp(α) − α I.
    private sealed class LogOfACount() : Cost(1, 1)
    {
        public override double Value(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts) => Math.Exp(parameters[0]) - (parameters[0] * counts[0]);

        public override void Gradient(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result) => result[0] = Math.Exp(parameters[0]) - counts[0];

        public override void Hessian(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result) => result[0] = Math.Exp(parameters[0]);

        public override void MixedDerivative(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> countStep, Span<double> result) =>
            result[0] = -countStep[0];

        public override void ThirdDerivative(
            ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> parameterStep, ReadOnlySpan<double> countStep, Span<double> result) =>
            result[0] = Math.Exp(parameters[0]) * parameterStep[0] * parameterStep[0];
    }
}
