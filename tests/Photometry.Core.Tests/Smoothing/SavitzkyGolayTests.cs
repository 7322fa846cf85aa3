using CsCheck;
using MathNet.Numerics;
using Photometry.Core.Simulation;
using Photometry.Core.Smoothing;

namespace Photometry.Core.Tests.Smoothing;

public class SavitzkyGolayTests
{
    // From scipy.signal.savgol_filter(values, window, order), version 1.10.1.
    [Theory]
    [InlineData(5, 2, new[] { 1.6571428571, 3.1714285714, 3.5428571429, 2.8571428571, 0.6571428571, 0.1714285714, 1.0, 4.7714285714, 7.8, 6.4857142857, 5.3142857143, 5.8571428571, 6.5142857143, 8.0571428571, 9.8857142857 })]
    [InlineData(7, 3, new[] { 1.5476190476, 3.4761904762, 3.4761904762, 2.380952381, 1.1904761905, 0.0952380952, 2.0476190476, 4.8095238095, 5.9523809524, 6.8095238095, 6.4761904762, 5.1904761905, 5.9285714286, 7.6428571429, 10.3333333333 })]
    [InlineData(9, 4, new[] { 1.6021756022, 3.425019425, 3.4063714064, 2.358974359, 1.0815850816, -0.4312354312, 1.5011655012, 5.1421911422, 6.7156177156, 6.8484848485, 6.1585081585, 5.4731934732, 5.6118881119, 7.1736596737, 10.6317016317 })]
    public void Filter_EvenTimes_MatchesScipy(int window, int order, double[] expected)
    {
        double[] values = [2, 2, 5, 2, 1, 0, 1, 4, 9, 7, 3, 8, 6, 6, 11], trend = new double[15];

        SavitzkyGolay.Filter([.. values.Select((_, i) => 2000 + (i / 720.0))], values, window, order, trend);

        Assert.All(expected.Zip(trend), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    public void Filter_UnevenTimes_MatchesAPolynomialFitAtEachPoint() =>
        Gen.Select(Gen.Int[0, SavitzkyGolay.MaxOrder], Gen.Int[10, 60], Gen.Int).Check(draw =>
        {
            var (order, window, random) = (draw.Item1, (2 * draw.Item2) + 1, new Random(draw.Item3));
            var days = Enumerable.Range(0, 400).Where(_ => random.NextDouble() < 0.7).Select(i => 3000 + (i / 720.0)).ToArray();
            double[] values = [.. days.Select(_ => 1e5 + random.NextDouble())], trend = new double[days.Length];

            SavitzkyGolay.Filter(days, values, window, order, trend);

            var at = random.Next(days.Length);
            var start = Math.Clamp(at - (window / 2), 0, days.Length - window);
            var expected = Fit.Polynomial([.. days[start..(start + window)].Select(day => 10 * (day - days[at]))], values[start..(start + window)], order)[0];
            Assert.Equal(expected, trend[at], 1e-5);
        }, 60);

    [Fact]
    public void Filter_AllTimesEqual_GivesTheMean()
    {
        var trend = new double[9];

        SavitzkyGolay.Filter(new double[9], [1, 2, 3, 4, 5, 6, 7, 8, 9], 9, 2, trend);

        Assert.All(trend, value => Assert.Equal(5, value, 1e-12));
    }

    [Fact]
    public void Clipped_ASpike_DoesNotMoveTheTrend()
    {
        var random = new RandomStream(1, 0);
        double[] days = [.. Enumerable.Range(0, 600).Select(i => i / 48.0)], values = [.. days.Select(_ => 1000 + random.NextNormal())], trend = new double[600];
        values[300] += 500;

        SavitzkyGolay.Clipped(days, values, 37, 2, trend);
        Interpolation.FillGaps(days, trend);

        Assert.All(trend[250..350], value => Assert.Equal(1000, value, 1.0));
    }
}
