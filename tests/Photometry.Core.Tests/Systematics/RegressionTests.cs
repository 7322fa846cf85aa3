using CsCheck;
using MathNet.Numerics.Distributions;
using Photometry.Core.Algebra;
using Photometry.Core.Systematics;

namespace Photometry.Core.Tests.Systematics;

public class RegressionTests
{
    [Fact]
    public void Coefficient_BesideAStrongSine_IsFoundWithinItsError() =>
        Gen.Select(Gen.Double[-1.5, 1.5], Gen.Double[3, 40], Gen.Int).Check(
            given =>
            {
                var (truth, period, seed) = given;
                var random = new Random(seed);
                int[] cells = [.. Enumerable.Range(0, 110).Where(cell => cell is < 55 or > 62)];
                var regressors = new RowMatrix(1, cells.Length);
                var series = new double[regressors.Stride];
                for (var i = 0; i < cells.Length; i++)
                {
                    regressors[0][i] = 50 * Math.Exp(-(cells[i] % 63) / 4.0);
                    series[i] = (truth * regressors[0][i]) + (30 * Math.Sin(Math.Tau * cells[i] / period)) + Normal.Sample(random, 0, 1);
                }

                var ones = Array.ConvertAll(cells, _ => 1.0);
                var (coefficients, covariance) = new StellarProcess(new(cells, ones), series, ones, regressors).Fit()!.Marginal(30)!;

                Assert.InRange(Math.Sqrt(covariance[0][0]), 0, 0.1);
                Assert.Equal(truth, coefficients[0], 4.5 * Math.Sqrt(covariance[0][0]));
            },
            cases: 40);

    [Fact]
    public void Smoother_FollowsASteepRamp_AndQuietsTheRest() =>
        Gen.Select(Gen.Double[-100, 100], Gen.Int).Check(
            given =>
            {
                var (height, seed) = given;
                var random = new Random(seed);
                int[] cells = [.. Enumerable.Range(0, 600)];
                var truth = Array.ConvertAll(cells, cell => height * Math.Exp(-cell / 15.0));

                var smooth = AdaptiveSmoother.Smooth(cells, [.. truth.Select(value => value + Normal.Sample(random, 0, 1))], [.. cells.Select(_ => 1.0)]);

                Assert.All(cells, cell => Assert.Equal(truth[cell], smooth[cell], 4.0));
                Assert.InRange(Math.Sqrt(cells[150..].Average(cell => Math.Pow(smooth[cell] - truth[cell], 2))), 0, 0.3);
            },
            cases: 40);
}
