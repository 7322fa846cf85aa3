using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

public class SolverValidationTests
{
    private static readonly PixelSet Pixels = Scenario.Named("baseline").ToSource().Pixels();
    private static readonly Cost Likelihood = Cost.MaximumLikelihood(Pixels.Shares);
    private static readonly Estimator Ours = Estimators.MaximumLikelihood(Pixels.Shares);
    private static readonly MonteCarlo Run = new(4000);
    private static readonly EstimatorBounds Bounds = EstimatorBounds.Of(Likelihood, Pixels, Run);

    [Fact]
    public void Verdict_OurMaximumLikelihood_Passes() => Assert.Equal(Verdict.Passed, Validate(Ours).Verdict);

    [Fact]
    public void Verdict_MathNetQuasiNewton_Passes() => Assert.Equal(Verdict.Passed, Validate(QuasiNewton(gradientTolerance: 1e-6)).Verdict);

    [Fact]
    public void Verdict_QuasiNewtonThatStopsEarly_FailsOnItsVariance()
    {
        var result = Validate(QuasiNewton(gradientTolerance: 1));

        Assert.Equal((Verdict.Failed, 0), (result.Verdict, result.FailedTrials));
        Assert.False(result.Parameters[0].VarianceIsWithin);
    }

    [Fact]
    public void Verdict_FluxOneElectronHigh_FailsOnThatBiasAlone()
    {
        // That is 0.008 standard deviations; a plain mean of these trials could not see it.
        var result = Validate((counts, estimate) => Ours(counts, estimate) && double.IsFinite(++estimate[0]));

        Assert.Equal(Verdict.Failed, result.Verdict);
        Assert.Equal([(false, true), (true, true)], result.Parameters.Select(check => (check.BiasIsWithin, check.VarianceIsWithin)));
        Assert.Equal(1, result.Parameters[0].Bias, 0.01);
    }

    [Fact]
    public void Verdict_AnotherEstimatorPassedOffAsMl_Fails()
    {
        Assert.False(Validate(Estimators.Swls(Pixels.Shares)).Parameters[1].BiasIsWithin);
        Assert.False(Validate(LinearEstimator.LeastSquares(Pixels.Shares).TryEstimate).Parameters[0].VarianceIsWithin);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(double.NaN)]
    public void Verdict_SolverThatIsWildOnceInAThousandFrames_Fails(double error) => Assert.Equal(
        Verdict.Failed,
        Validate((counts, estimate) =>
        {
            var solved = Ours(counts, estimate);
            estimate[0] += counts[0] > 705 ? error : 0;
            return solved;
        }).Verdict);

    [Fact]
    public void Measurement_WithItsNoiseRemoved_AgreesWithPlainMoments()
    {
        var pixels = Scenario.Named("tess-low").ToSource().Pixels();
        var swls = Cost.Swls(pixels.Shares);

        var sharp = SolverValidation.Of(swls.TryMinimise, EstimatorBounds.Of(swls, pixels, Run), new(20_000)).Parameters[1];
        var plain = new MonteCarlo(500_000).Compare(pixels, swls.TryMinimise)[0].Background;

        Assert.Equal(plain.Mean - pixels.Background, sharp.Bias, 4 * plain.MeanError);
        Assert.Equal(plain.Sigma, Math.Sqrt(sharp.Variance), 4 * plain.SigmaError);
    }

    [Fact]
    public void Example_OfTheManual_Passes()
    {
        var pixels = Scenario.Named("tess-low").ToSource().Pixels();
        var sigma = new CramerRaoBound(pixels).SigmaFlux;

        var run = new MonteCarlo(Trials: 10_000, Seed: 1);
        var bounds = EstimatorBounds.Of(Cost.MaximumLikelihood(pixels.Shares), pixels, run);
        var verdict = SolverValidation.Of(Estimators.MaximumLikelihood(pixels.Shares), bounds, run).Verdict;

        Assert.Equal(Verdict.Passed, verdict);
        Assert.Equal(sigma * sigma, bounds.Parameters[0].NominalVariance, 1e-6);
    }

    private static SolverValidation Validate(Estimator solver) => SolverValidation.Of(solver, Bounds, Run);

    // BFGS from a rough aperture estimate, over moves in units near the standard errors.
    private static Estimator QuasiNewton(double gradientTolerance) => (frame, estimate) =>
    {
        double[] counts = frame.ToArray(), start = [counts.Sum() - (counts.Length * counts[..5].Average()), counts[..5].Average()], units = [130, 4];
        double[] Parameters(Vector<double> move) => [start[0] + (units[0] * move[0]), start[1] + (units[1] * move[1])];
        var objective = ObjectiveFunction.Gradient(move =>
        {
            var gradient = new double[2];
            Likelihood.Gradient(Parameters(move), counts, gradient);
            return (Likelihood.Value(Parameters(move), counts), CreateVector.Dense([gradient[0] * units[0], gradient[1] * units[1]]));
        });
        Parameters(new BfgsMinimizer(gradientTolerance, 1e-12, 1e-12).FindMinimum(objective, CreateVector.Dense<double>(2)).MinimizingPoint).CopyTo(estimate);
        return true;
    };
}
