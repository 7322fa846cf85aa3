using CsCheck;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Simulation;

namespace Photometry.Core.Tests.Prf;

public class PrfGridTests
{
    [Fact]
    public void Render_AnyOffset_MatchesThePrfItself()
    {
        var (prf, shape) = (SimulatedOptics.Prf(), new StampShape(9, 7));
        var grid = new PrfGrid(prf, shape, shape.Centre);
        var (expected, actual) = (new double[shape.PixelCount], new float[SingleMatrix.Padded(shape.PixelCount)]);

        Gen.Select(Gen.Double[-1.5, 1.5], Gen.Double[-1.5, 1.5]).Check(offset =>
        {
            prf.Render(shape, shape.Centre.Offset(offset.Item1, offset.Item2), expected);
            grid.Render(offset.Item1, offset.Item2, actual);

            Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(), 0, 1e-4);
        });
    }
}
