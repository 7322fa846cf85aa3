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
    public void QuantileInPlace_AnyValues_OnlyReordersThem() =>
        Gen.Int[-50, 50].Select(i => (double)i).Array[1, 500].Check(values =>
        {
            var reordered = values.ToArray();

            Robust.QuantileInPlace(reordered, 0.3);

            Assert.Equal(values.Order(), reordered.Order());
        });

    [Fact]
    public void Median_OfNothing_IsNaN() => Assert.Equal(double.NaN, Robust.Median([double.NaN]));
}
