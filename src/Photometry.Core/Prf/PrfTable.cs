using Photometry.Core.Geometry;

namespace Photometry.Core.Prf;

/// <summary>A PRF's table in the mission's layout.</summary>
internal static class PrfTable
{
    /// <summary>The number of samples in a pixel's width.</summary>
    public const int Oversampling = 9;

    /// <summary>The number of pixels on a side.</summary>
    public const int Side = 13;

    /// <summary>The number of samples on a side.</summary>
    public const int Size = Side * Oversampling;

    /// <summary>Has a star drawn at each of the table's phases within a pixel, each time on an image of zeros.</summary>
    public static double[] Of(Action<StampShape, StampPosition, Span<double>> draw)
    {
        var table = new double[Size * Size];
        var shape = new StampShape(Side, Side);
        var shares = new double[shape.PixelCount];
        for (var phase = 0; phase < Oversampling * Oversampling; phase++)
        {
            var (row, column) = Math.DivRem(phase, Oversampling);
            Array.Clear(shares);
            draw(shape, shape.Centre.Offset((double)((Oversampling / 2) - column) / Oversampling, (double)((Oversampling / 2) - row) / Oversampling), shares);
            for (var pixel = 0; pixel < shares.Length; pixel++)
            {
                table[(((pixel / Side * Oversampling) + row) * Size) + (pixel % Side * Oversampling) + column] = shares[pixel];
            }
        }

        return table;
    }
}
