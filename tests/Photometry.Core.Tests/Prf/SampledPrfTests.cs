using CsCheck;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Tests.Prf;

public class SampledPrfTests
{
    private const int Size = 117;

    [Fact]
    public void Render_StarOnTheSampleGrid_ReturnsTheSamplesAtPixelMinusStar()
    {
        var random = new Random(3);
        var table = Table((_, _) => random.NextDouble());
        var shares = new double[13 * 14];

        // The first column and the last row of the table, where the spline's mirrored border comes in.
        new SampledPrf(table, Size, 9).Render(new(14, 13), new(58 / 9.0, 50 / 9.0), shares);

        for (var y = 0; y < 13; y++)
        {
            for (var x = 0; x < 13; x++)
            {
                Assert.Equal(table[((8 + (9 * y)) * Size) + (9 * x)], shares[(y * 14) + x], 1e-12);
            }
        }
    }

    [Fact]
    public void Render_BetweenSamples_FollowsTheSmoothSurface()
    {
        static double Surface(double dx, double dy) => Math.Exp(-(dx * dx / 1.1) - (dy * dy / 2)) * (1 + (0.2 * dx));
        var prf = new SampledPrf(Table(Surface), Size, 9);
        var shape = new StampShape(9, 6);

        Gen.Select(Gen.Double[-3, 12], Gen.Double[-3, 9]).Check(star =>
        {
            var shares = new double[shape.PixelCount];
            prf.Render(shape, new(star.Item1, star.Item2), shares);
            Assert.All(shares, (share, i) => Assert.Equal(Surface((i % 9) - star.Item1, (i / 9) - star.Item2), share, 1e-5));
        });
    }

    [Theory]
    [InlineData(10.5, 12)]
    [InlineData(10.0, 13)]
    [InlineData(-6.4, 1)]
    [InlineData(-6.5, 0)]
    [InlineData(1e12, 0)]
    [InlineData(double.NaN, 0)]
    public void Render_BeyondTheTable_IsExactlyZero(double x, int pixelsLit)
    {
        var shares = new double[30];

        new SampledPrf(Table((_, _) => 1), Size, 9).Render(new(30, 1), new(x, 0), shares);

        Assert.Equal(30 - pixelsLit, shares.Count(share => share == 0));
        Assert.Equal(pixelsLit, shares.Sum(), 1e-12);
    }

    private static double[] Table(Func<double, double, double> surface) =>
        [.. Enumerable.Range(0, Size * Size).Select(i => surface(((i % Size) - 58) / 9.0, ((i / Size) - 58) / 9.0))];
}
