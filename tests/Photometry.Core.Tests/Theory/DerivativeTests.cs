using Photometry.Core.Prf;
using Photometry.Core.Simulation;
using Photometry.Core.Theory;

namespace Photometry.Core.Tests.Theory;

/// <summary>Every analytic derivative against central differences of the one below it, down to the cost's value.</summary>
public class DerivativeTests
{
    public static TheoryData<string> Costs => ["wls", "swls", "ml", "position"];

    [Theory]
    [MemberData(nameof(Costs))]
    public void GradientAndHessian_AnyStar_MatchFiniteDifferences(string kind) => Check(kind, point =>
    {
        var p = point.Cost.ParameterCount;
        var hessian = new double[p * p];
        point.Cost.Hessian(point.Parameters, point.Counts, hessian);
        for (var j = 0; j < p; j++)
        {
            double[] Moved(double s) => [.. point.Parameters.Select((value, k) => k == j ? value + (s * point.Sigmas[j]) : value)];

            AssertClose([point.Gradient(point.Parameters, point.Counts)[j]], First(s => [point.Cost.Value(Moved(s), point.Counts)]), 1e-6, 1e-6);
            AssertClose(point.Scaled([.. hessian[(j * p)..((j + 1) * p)].Select(entry => entry * point.Sigmas[j])]), First(s => point.Gradient(Moved(s), point.Counts)), 1e-6);
        }
    });

    [Theory]
    [MemberData(nameof(Costs))]
    public void MixedAndThirdDerivatives_AnyStar_MatchFiniteDifferences(string kind) => Check(kind, point =>
    {
        double[] mixed = new double[point.Sigmas.Length], third = new double[point.Sigmas.Length];
        point.Cost.MixedDerivative(point.Parameters, point.Counts, point.Direction, mixed);
        point.Cost.ThirdDerivative(point.Parameters, point.Counts, point.Sigmas, point.Direction, third);

        AssertClose(point.Scaled(mixed), First(s => point.Gradient(point.Parameters, point.CountsAt(s))), 1e-6);
        AssertClose(point.Scaled(third), Second(s => point.Gradient(Along(point.Parameters, point.Sigmas, s), point.CountsAt(s))), 1e-4, 1e-8);
    });

    [Theory]
    [MemberData(nameof(Costs))]
    public void DerivativesOfTheMinimum_AnyStar_MatchFiniteDifferences(string kind) => Check(kind, point =>
    {
        double[] InSigmas(double[] values) => [.. values.Zip(point.Sigmas, (value, sigma) => value / sigma)];
        double[] Minimum(double s)
        {
            var parameters = point.Parameters.ToArray();
            Assert.True(NewtonMethod.TryMinimise(point.Cost, point.CountsAt(s), parameters));
            return parameters;
        }

        double[] first = new double[point.Sigmas.Length], second = new double[point.Sigmas.Length];
        Assert.True(new ImplicitDerivatives(point.Cost).TryEvaluate(Minimum(0), point.Counts, point.Direction, first, second));

        AssertClose(InSigmas(first), InSigmas(First(Minimum)), 1e-6);
        AssertClose(InSigmas(second), InSigmas(Second(Minimum)), 1e-4, 1e-8);
    });

    [Theory]
    [InlineData("wls")]
    [InlineData("swls")]
    [InlineData("ml")]
    public void Kernel_AnyStar_FindsTheMinimumOfItsCost(string kind) => Check(kind, point =>
    {
        double[] kernel = [double.NaN, double.NaN], newton = [.. point.Parameters];

        Assert.True(point.Cost.TryMinimise(point.Counts, kernel) && NewtonMethod.TryMinimise(point.Cost, point.Counts, newton));
        Assert.All(kernel, (value, j) => Assert.Equal(newton[j], value, 1e-5 * point.Sigmas[j]));
    });

    private static void Check(string kind, Action<Point> property) => RandomPixels.Sources.Check(
        source =>
        {
            var pixels = source.Pixels();
            var (random, means) = (new RandomStream(1, (long)source.Flux), pixels.MeanCounts.ToArray());
            var cost = kind switch
            {
                "wls" => Cost.WeightedLeastSquares(pixels.Shares, [.. means.Select(mean => (0.5 + random.NextUniform()) / mean)]),
                "swls" => Cost.Swls(pixels.Shares),
                "ml" => Cost.MaximumLikelihood(pixels.Shares),
                _ => Cost.MaximumLikelihoodWithPosition((GaussianPrf)source.Prf, source.Shape),
            };

            // Steps of one standard deviation put every parameter on the same footing.
            var covariance = CramerRaoBound.WithPosition(source);
            property(new(
                cost,
                RandomPixels.WithPosition(source)[..cost.ParameterCount],
                [.. Enumerable.Range(0, cost.ParameterCount).Select(j => Math.Sqrt(covariance[j, j]))],
                [.. means.Select(mean => random.NextPoisson(mean))],
                [.. means.Select(mean => Math.Sqrt(mean) * random.NextNormal())]));
        },
        cases: 40);

    private static double[] Along(double[] start, double[] direction, double s) => [.. start.Zip(direction, (value, step) => value + (s * step))];

    private static double[] First(Func<double, double[]> f) => [.. f(1e-3).Zip(f(-1e-3), (ahead, behind) => (ahead - behind) / 2e-3)];

    private static double[] Second(Func<double, double[]> f) => [.. f(0.01).Zip(f(0), f(-0.01)).Select(at => (at.First - (2 * at.Second) + at.Third) / 1e-4)];

    private static void AssertClose(double[] analytic, double[] numeric, double relative, double rounding = 0)
    {
        var tolerance = (relative * numeric.Max(Math.Abs)) + rounding;
        Assert.All(analytic, (value, j) => Assert.Equal(numeric[j], value, tolerance));
    }

    private sealed record Point(Cost Cost, double[] Parameters, double[] Sigmas, double[] Counts, double[] Direction)
    {
        public double[] CountsAt(double s) => Along(Counts, Direction, s);

        public double[] Scaled(double[] gradient) => [.. gradient.Zip(Sigmas, (slope, sigma) => slope * sigma)];

        public double[] Gradient(double[] parameters, double[] counts)
        {
            var gradient = new double[parameters.Length];
            Cost.Gradient(parameters, counts, gradient);
            return Scaled(gradient);
        }
    }
}
