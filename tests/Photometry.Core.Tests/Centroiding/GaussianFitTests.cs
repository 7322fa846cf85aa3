using CsCheck;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Tests.Centroiding;

public class GaussianFitTests
{
    private static readonly StampShape Shape = new(11, 9);

    [Fact]
    public void Of_AnyEllipseOffItsExpectedPlace_FindsItsShape() =>
        Gen.Select(Gen.Double[0.5, 1.3], Gen.Double[0.5, 1.3], Gen.Double[-0.5, 0.5], Gen.Double[-0.5, 0.5], Gen.Double[-0.5, 0.5]).Check(draw =>
        {
            var (sigmaX, sigmaY, correlation, dx, dy) = draw;

            var fitted = GaussianFit.Of(Image(new(sigmaX, sigmaY, correlation), Shape.Centre.Offset(dx, dy), 20_000));

            Assert.NotNull(fitted);
            Assert.Equal(1, fitted.SigmaX / sigmaX, 0.02);
            Assert.Equal(1, fitted.SigmaY / sigmaY, 0.02);
            Assert.Equal(correlation, fitted.Correlation, 0.04);
        }, 40);

    [Fact]
    public void Of_NoStar_GivesNoShape() => Assert.Null(GaussianFit.Of(Image(GaussianPrf.FromFwhm(2), Shape.Centre, 0)));

    private static StarImage Image(GaussianPrf prf, StampPosition star, double flux)
    {
        var shares = new double[Shape.PixelCount];
        prf.Render(Shape, star, shares);
        return new(Shape, Array.ConvertAll(shares, share => 100 + (flux * share)), 1000, new(95, 4800), Shape.Centre);
    }
}
