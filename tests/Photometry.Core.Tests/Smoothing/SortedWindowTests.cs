using CsCheck;
using MathNet.Numerics.Statistics;
using Photometry.Core.Smoothing;

namespace Photometry.Core.Tests.Smoothing;

public class SortedWindowTests
{
    [Fact]
    public void MoveTo_AnyStepsOverValuesWithTies_GivesTheMedianAndMad() => Gen.Int.Check(seed =>
    {
        var random = new Random(seed);
        var values = Enumerable.Range(0, 120).Select(_ => Math.Round(10 * random.NextDouble(), 1)).ToArray();
        var window = new SortedWindow(12);
        for (int first = 0, end = 1; first < 100; first += random.Next(4) == 0 ? random.Next(15) : 1)
        {
            end = Math.Max(end, first + random.Next(1, 13));
            var median = values[first..end].Median();

            var found = window.MoveTo(values, first, end);

            Assert.Equal(median, found.Median, 1e-12);
            Assert.Equal(values[first..end].Select(value => Math.Abs(value - median)).Median(), found.Deviation, 1e-12);
        }
    });
}
