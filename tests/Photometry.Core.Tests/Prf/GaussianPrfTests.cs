using CsCheck;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Tests.Prf;

public class GaussianPrfTests
{
    [Fact]
    public void Render_PixelOfPlusAndMinusOneSigma_HoldsTheTabulatedShare()
    {
        var share = new double[1];

        new GaussianPrf(0.5, 0.25).Render(new(1, 1), new(0, 0), share);

        Assert.Equal(0.6826894921 * 0.9544997361, share[0], 1e-9);
    }

    [Fact]
    public void Render_AnyEllipse_HasUnitFluxAndItsMomentsWidenedByThePixel() =>
        Gen.Select(Gen.Double[0.9, 1.6], Gen.Double[0.9, 1.6], Gen.Double[-0.5, 0.5], Gen.Double[-0.5, 0.5]).Check(draw =>
        {
            var (sigmaX, sigmaY, correlation, offset) = draw;
            var shape = new StampShape(25, 27);
            var star = shape.Centre.Offset(offset, -offset);
            var shares = new double[shape.PixelCount];
            new GaussianPrf(sigmaX, sigmaY, correlation).Render(shape, star, shares);
            double Moment(int p, int q) =>
                shares.Select((g, i) => g * Math.Pow(shape.PositionOf(i).X - star.X, p) * Math.Pow(shape.PositionOf(i).Y - star.Y, q)).Sum();

            Assert.Equal(1, Moment(0, 0), 1e-8);
            Assert.Equal(0, Moment(1, 0), 1e-5);
            Assert.Equal((sigmaX * sigmaX) + (1.0 / 12), Moment(2, 0), 1e-4);
            Assert.Equal((sigmaY * sigmaY) + (1.0 / 12), Moment(0, 2), 1e-4);
            Assert.Equal(correlation * sigmaX * sigmaY, Moment(1, 1), 1e-4);
        }, 30);

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(1, double.NaN, 0)]
    [InlineData(1, 1, 1)]
    public void Constructor_ImpossibleShape_Throws(double sigmaX, double sigmaY, double correlation) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new GaussianPrf(sigmaX, sigmaY, correlation));
}
