using CsCheck;
using MathNet.Numerics.Statistics;
using Photometry.Core.Statistics;

namespace Photometry.Core.Tests.Statistics;

public class RobustTests
{
    [Fact]
    public void Quantile_WithTiesAndGaps_MatchesMathNet()
    {
        var value = Gen.OneOf(Gen.Double[-1e3, 1e3], Gen.Int[0, 3].Select(i => (double)i), Gen.Const(double.NaN));

        Gen.Select(Gen.OneOf(value.Array[1, 300], Gen.Int[0, 2].Select(i => (double)i).Array[1, 60]), Gen.Int[0, 20]).Check(draw =>
        {
            var (values, share) = (draw.Item1, draw.Item2 / 20.0);
            var expected = values.Where(double.IsFinite).QuantileCustom(share, QuantileDefinition.R7);
            Assert.Equal(expected, Robust.Quantile(values, share), 1e-9);
        }, 2000);
    }

    [Fact]
    public void MedianAndSpread_WithAnOutlier_IgnoreIt()
    {
        var (median, spread) = Robust.MedianAndSpread([4, 100, 1, double.NegativeInfinity, 3, 2]);

        Assert.Equal(3, median);
        Assert.Equal(1.4826, spread, 1e-4);
    }

    [Fact]
    public void RankAndNext_FloatsInAnyOrderWithTies_MatchASortAndLeaveThemAlone() =>
        Gen.Select(Gen.OneOf(Gen.Int[-3, 3].Array[1, 200], Gen.Int[-5000, 5000].Array[1, 1500]), Gen.Int[0, 2], Gen.Double[0, 1]).Check(
            draw =>
            {
                var sorted = draw.Item1.Select(value => value == 3 ? float.PositiveInfinity : value / 7f).Order().ToArray();
                float[] values = draw.Item2 switch { 0 => [.. sorted], 1 => [.. sorted.Reverse()], _ => [.. sorted.Zip(draw.Item1).OrderBy(pair => pair.Second).Select(pair => pair.First)] };
                var (given, rank) = (values.ToArray(), (int)Math.Round(draw.Item3 * (sorted.Length - 1)));
                var room = new float[Selection<float>.RoomFor(values.Length)];
                Array.Fill(room, float.NaN);

                var found = Selection<float>.RankAndNext(values, rank, room);

                Assert.Equal((sorted[rank], rank + 1 < sorted.Length ? sorted[rank + 1] : double.PositiveInfinity), found);
                Assert.Equal(given, values);
            },
            2000);

    [Fact]
    public void Spread_ValuesWhoseDeviationsOverflow_Ends() =>
        Assert.Equal(0, Robust.Spread([.. Enumerable.Range(0, 201).Select(i => i % 2 == 0 ? double.MaxValue : double.MinValue)]));

    [Fact]
    public void Median_OfNothing_IsNaN() => Assert.Equal(double.NaN, Robust.Median([double.NaN]));
}
