using CsCheck;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Tests.Centroiding;

public class PointSourceFitTests
{
    private static readonly StampShape Shape = new(9, 7);
    private static readonly GaussianPrf Prf = GaussianPrf.FromFwhm(1.88);

    [Fact]
    public void SourceOfAnyFlux_IsFoundFromAPixelAway() => Gen.Select(Gen.Double[-1, 1], Gen.Double[-1, 1], Gen.Double[-3, 6]).Check(draw =>
    {
        var truth = Shape.Centre.Offset(draw.Item1, draw.Item2);
        var image = Array.ConvertAll(Render(truth), share => share * Math.Pow(10, draw.Item3));

        Assert.InRange(PointSourceFit.Locate(Shape.Centre, image, Render).Position.DistanceTo(truth), 0, 1e-3);
    });

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void ImageWithoutASource_LeavesItAtTheStart(double flux) =>
        Assert.Equal(Shape.Centre, PointSourceFit.Locate(Shape.Centre, Array.ConvertAll(Render(new(4.5, 3)), share => flux * share), Render).Position);

    private static double[] Render(StampPosition position)
    {
        var shares = new double[Shape.PixelCount];
        Prf.Render(Shape, position, shares);
        return shares;
    }
}
