using MathNet.Numerics.Distributions;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Simulation;

public class PoissonTests
{
    private const int Draws = 400_000;

    public static TheoryData<double> Means => [0.01, 0.7, 9.99, 10, 23.5, 113.0445, 3000, 49_000, 2e6];

    [Theory]
    [MemberData(nameof(Means))]
    public void NextPoisson_AnyMean_FollowsTheDistribution(double mean)
    {
        var random = new RandomStream(1, 0);

        AssertPoisson(mean, () => random.NextPoisson(mean));
    }

    [Theory]
    [MemberData(nameof(Means))]
    public void Frames_AnyMean_FollowTheDistribution(double mean)
    {
        var (frames, random, counts) = (new PoissonFrames([5, mean, mean]), new RandomStream(2, 0), new double[3]);

        AssertPoisson(mean, () =>
        {
            frames.Draw(ref random, counts);
            return counts[2];
        });
    }

    [Fact]
    public void Streams_NeighbouringSeedsAndNumbers_AllStartDifferently()
    {
        var starts = from seed in Enumerable.Range(0, 100) from stream in Enumerable.Range(0, 100) select new RandomStream(seed, stream).NextBits();

        Assert.Equal(10_000, starts.Distinct().Count());
    }

    // Pearson's test against MathNet's probabilities, with counts pooled until each bin expects 50.
    private static void AssertPoisson(double mean, Func<double> draw)
    {
        var seen = Enumerable.Range(0, Draws).CountBy(_ => (int)draw()).ToDictionary();
        var bins = new List<(double Expected, double Seen)> { default };
        for (var k = (int)Math.Max(0, mean - (8 * Math.Sqrt(mean))); k < mean + (8 * Math.Sqrt(mean)) + 10; k++)
        {
            var expected = Draws * Poisson.PMF(mean, k);
            if (bins[^1].Expected >= 50 && expected >= 5)
            {
                bins.Add(default);
            }

            bins[^1] = (bins[^1].Expected + expected, bins[^1].Seen + seen.GetValueOrDefault(k));
        }

        Assert.Equal(Draws, bins.Sum(bin => bin.Seen));
        Assert.InRange(ChiSquared.CDF(bins.Count - 1, bins.Sum(bin => Math.Pow(bin.Seen - bin.Expected, 2) / bin.Expected)), 1e-4, 1 - 1e-4);
    }
}
