using CsCheck;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Centroiding;

public class StarLocatorTests
{
    private static readonly StampShape Shape = new(11, 9);
    private static readonly SampledPrf Prf = SimulatedOptics.Prf();

    [Fact]
    public void Locate_LoneStarWithinAPixel_FindsIt() =>
        Gen.Select(Gen.Double[-0.75, 0.75], Gen.Double[-0.75, 0.75], Gen.Double[2.5, 5]).Check(draw =>
        {
            var truth = Shape.Centre.Offset(draw.Item1, draw.Item2);

            var star = StarLocator.Locate(Image((truth, Math.Pow(10, draw.Item3))), Prf);

            Assert.NotNull(star);
            Assert.InRange(star.Position.DistanceTo(truth), 0, 0.005);
        });

    [Fact]
    public void Locate_NeighbourOfAnyBrightnessTwoPixelsOrMoreAway_DoesNotRunOff() =>
        Gen.Select(Gen.Double[2, 4], Gen.Int[0, 359], Gen.Int[-100, 250]).Check(draw =>
        {
            var (distance, angle, decades) = (draw.Item1, double.DegreesToRadians(draw.Item2), draw.Item3 / 100.0);
            var neighbour = Shape.Centre.Offset(distance * Math.Cos(angle), distance * Math.Sin(angle));

            var star = StarLocator.Locate(Image((Shape.Centre, 1000), (neighbour, 1000 * Math.Pow(10, decades))), Prf);

            Assert.InRange(star?.Position.DistanceTo(Shape.Centre) ?? 0, 0, 0.2);
        }, 500);

    private static StarImage Image(params (StampPosition Place, double Flux)[] stars)
    {
        double[] rates = [.. Enumerable.Repeat(100.0, Shape.PixelCount)], shares = new double[Shape.PixelCount];
        foreach (var (place, flux) in stars)
        {
            Prf.Render(Shape, place, shares);
            rates = [.. rates.Zip(shares, (rate, share) => rate + (flux * share))];
        }

        return new(Shape, rates, 1000, new(95, 4800), Shape.Centre);
    }
}
