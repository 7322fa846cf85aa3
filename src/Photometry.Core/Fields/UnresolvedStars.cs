using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Fields;

/// <summary>The stars that are too faint to list or to find, as independent sources every half pixel. They are noise with the PRF's correlation.</summary>
internal sealed class UnresolvedStars
{
    /// <summary>Where a pixel's sources lie, from its centre.</summary>
    public static readonly StampPosition[] Phases = [new(-0.25, -0.25), new(0.25, -0.25), new(-0.25, 0.25), new(0.25, 0.25)];

    private const int Side = PrfTable.Side;

    // The covariance of two pixels, for a confusion of 1, by how far the second is from the first.
    private readonly double[] byLag = new double[((2 * Side) - 1) * ((2 * Side) - 1)];

    public UnresolvedStars(IPixelResponse prf)
    {
        var shape = new StampShape(Side, Side);
        var shares = new double[shape.PixelCount];
        foreach (var phase in Phases)
        {
            prf.Render(shape, shape.Centre.Offset(phase.X, phase.Y), shares);
            for (var pixel = 0; pixel < shares.Length; pixel++)
            {
                for (var y = 0; y < Side; y++)
                {
                    var lags = byLag.AsSpan(IndexOf(-(pixel % Side), y - (pixel / Side)), Side);
                    Elementwise.AddScaled(shares.AsSpan(y * Side, Side), shares[pixel] / Phases.Length, lags);
                }
            }
        }
    }

    /// <summary>The variance that a confusion of 1 gives to a pixel.</summary>
    public double Variance => byLag[IndexOf(0, 0)];

    /// <summary>Adds the covariance of an image's pixels to the upper triangle of a matrix, and to a few entries below it.</summary>
    public void AddCovariance(StampShape shape, double confusion, RowMatrix covariance)
    {
        for (var pixel = 0; pixel < shape.PixelCount; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, shape.Width);
            var first = Math.Max(x - Side + 1, 0);
            var count = Math.Min(x + Side, shape.Width) - first;
            for (var row = y; row < Math.Min(y + Side, shape.Height); row++)
            {
                var entries = covariance[pixel].Slice((row * shape.Width) + first, count);
                Elementwise.AddScaled(byLag.AsSpan(IndexOf(first - x, row - y), count), confusion * confusion, entries);
            }
        }
    }

    private static int IndexOf(int dx, int dy) => ((dy + Side - 1) * ((2 * Side) - 1)) + dx + Side - 1;
}
