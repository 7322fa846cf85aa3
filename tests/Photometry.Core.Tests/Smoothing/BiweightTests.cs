using CsCheck;
using MathNet.Numerics.Statistics;
using Photometry.Core.Simulation;
using Photometry.Core.Smoothing;

namespace Photometry.Core.Tests.Smoothing;

public class BiweightTests
{
    private const double Window = 0.75;

    [Fact]
    public void Location_WithAnOutlier_IgnoresIt() => Assert.Equal(2.5, Location([1, 2, 3, 4, 100]), 1e-4);

    [Fact]
    public void Location_MostValuesEqual_IsThatValue() => Assert.Equal(7, Location([7, 7, 7, 1, 9]));

    [Fact]
    public void Location_NoiseWithATail_MatchesPlainIteration() =>
        Gen.Select(Gen.Int[5, 400], Gen.Double[-1e4, 1e4], Gen.Double[0, 0.3], Gen.Int).Check(draw =>
        {
            var (count, level, tail, seed) = draw;
            var random = new Random(seed);
            var values = Enumerable.Range(0, count).Select(_ => level + random.NextDouble() - (random.NextDouble() < tail ? 3 * random.NextDouble() : 0)).ToArray();

            Assert.Equal(PlainLocation(values), Location(values), 1e-3);
        });

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e12)]
    [InlineData(-1e300)]
    public void Location_TinyNoiseOnAHighLevelWithOneWildValue_KeepsItsPrecision(double wild) => Assert.All(Enumerable.Range(0, 41), place =>
    {
        var random = new RandomStream(2, 0);
        var noise = Enumerable.Range(0, 41).Select(i => i == place ? 1e6 : random.NextNormal()).ToArray();

        var location = Location([.. noise.Select((value, i) => 1e7 + (i == place ? wild : 0.01 * value))]);

        Assert.Equal(PlainLocation(noise), (location - 1e7) / 0.01, 1e-3);
    });

    [Fact]
    public void AtKnots_ThirtyMinuteCadence_IsExactEverywhere()
    {
        var (days, values) = Curve(300, 1800, amplitude: 20);

        Assert.All(Trend(days, values).Zip(BruteForce(days, values, 1)), pair => Assert.Equal(pair.Second, pair.First, 1e-3));
    }

    // The figures of docs/method.md: the noise is 1, and the variation has a period of four windows.
    [Theory]
    [InlineData(0, 0.01, 0.04)]
    [InlineData(10, 0.04, 0.15)]
    public void AtKnots_TwoMinuteCadence_IsCloseToTheBruteForceTrend(double amplitude, double rms, double worst)
    {
        var (days, values) = Curve(4000, 120, amplitude);

        var differences = Trend(days, values).Where((_, i) => i % 7 == 0).Zip(BruteForce(days, values, 7), (fast, exact) => fast - exact).ToArray();

        Assert.InRange(differences.RootMeanSquare(), 0, rms);
        Assert.InRange(differences.MaximumAbsolute(), 0, worst);
    }

    private static double Location(double[] values) => Biweight.Location(values, new float[Biweight.RoomFor(values.Length)]);

    private static (double[] Days, double[] Values) Curve(int count, double seconds, double amplitude)
    {
        var random = new RandomStream(1, 0);
        var days = Enumerable.Range(0, count).Select(i => 1654 + (i * (seconds + 0.01) / 86_400)).ToArray();
        return (days, [.. days.Select(day => 1000 + random.NextNormal() + (amplitude * Math.Sin(Math.Tau * day / (4 * Window))))]);
    }

    private static double[] Trend(double[] days, double[] values)
    {
        var trend = new double[days.Length];
        Biweight.AtKnots(days, values, Window, trend);
        Interpolation.FillGaps(days, trend);
        return trend;
    }

    private static IEnumerable<double> BruteForce(double[] days, double[] values, int every) =>
        days.Where((_, i) => i % every == 0).Select(day => PlainLocation([.. values.Where((_, j) => Math.Abs(days[j] - day) <= Window / 2)]));

    private static double PlainLocation(double[] values)
    {
        var location = values.Median();
        var reach = 5 * values.Select(value => Math.Abs(value - location)).Median();
        for (var step = 1.0; Math.Abs(step) > 1e-7; location += step)
        {
            var weights = values.Select(value => Math.Pow(Math.Max(0, 1 - Math.Pow((value - location) / reach, 2)), 2)).ToArray();
            step = values.Zip(weights, (value, weight) => weight * (value - location)).Sum() / weights.Sum();
        }

        return location;
    }
}
