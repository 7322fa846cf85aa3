using Photometry.Core.Algebra;
using Photometry.Core.Geometry;

namespace Photometry.Core.Prf;

/// <summary>
/// Renders a PRF at a new position on every cadence for the price of a few vector operations: the PRF is expanded to
/// second order about the nearest node of a fine grid, and each node's expansion is kept. Not safe across threads.
/// </summary>
internal sealed class PrfGrid(IPixelResponse prf, StampShape shape, StampPosition origin)
{
    // In pixels. The third-order terms that this leaves out are under 1e-4 of the peak of a TESS PRF.
    private const double Spacing = 1.0 / 16;
    private const int Terms = 6;
    private const int MaxKeptValues = 1 << 21;

    private readonly Dictionary<long, SingleMatrix> nodes = [];
    private readonly float[] powers = [1, 0, 0, 0, 0, 0];
    private long currentKey;
    private SingleMatrix? current;

    /// <summary>The shares of a star at an offset from the origin, in pixels. They are padded as a row of a <see cref="SingleMatrix"/>.</summary>
    public void Render(double dx, double dy, Span<float> shares)
    {
        double column = Math.Round(dx / Spacing), row = Math.Round(dy / Spacing);
        var key = ((long)row << 32) + (long)column;
        if (current is null || key != currentKey)
        {
            current = Node(key, origin.Offset(column * Spacing, row * Spacing));
            currentKey = key;
        }

        // Within a cell these run from −1 to 1.
        float u = (float)(2 * ((dx / Spacing) - column)), v = (float)(2 * ((dy / Spacing) - row));
        (powers[1], powers[2], powers[3], powers[4], powers[5]) = (u, v, u * u, v * v, u * v);
        current.Combine(powers, shares);
    }

    private SingleMatrix Node(long key, StampPosition centre)
    {
        if (!nodes.TryGetValue(key, out var node))
        {
            if ((long)nodes.Count * Terms * shape.PixelCount > MaxKeptValues)
            {
                nodes.Clear();
            }

            nodes[key] = node = Expand(centre);
        }

        return node;
    }

    // The coefficients of 1, u, v, u², v² and uv, one in each row. Differences are taken across the whole cell,
    // so that the step where a template ends cannot grow into a large derivative.
    private SingleMatrix Expand(StampPosition centre)
    {
        var n = shape.PixelCount;
        var sums = new RowMatrix(Terms, n);
        var image = new double[sums.Stride];
        for (var v = -1; v <= 1; v++)
        {
            for (var u = -1; u <= 1; u++)
            {
                prf.Render(shape, centre.Offset(u * Spacing / 2, v * Spacing / 2), image.AsSpan(0, n));
                double onX = v == 0 ? 1 : 0, onY = u == 0 ? 1 : 0;
                ReadOnlySpan<double> weights =
                    [onX * onY, onX * u / 2, onY * v / 2, onX * ((1.5 * u * u) - 1), onY * ((1.5 * v * v) - 1), u * v / 4.0];
                for (var term = 0; term < Terms; term++)
                {
                    Elementwise.AddScaled(image, weights[term], sums[term]);
                }
            }
        }

        var node = new SingleMatrix(Terms, n);
        for (var term = 0; term < Terms; term++)
        {
            node.Set(term, sums[term]);
        }

        return node;
    }
}
