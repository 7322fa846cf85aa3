using System.Numerics;
using System.Runtime.CompilerServices;
using Photometry.Core.Geometry;
using Photometry.Core.Simd;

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

    private readonly Dictionary<long, double[]> nodes = [];
    private long currentKey;
    private double[]? current;

    /// <summary>The shares of a star at an offset from the origin, in pixels.</summary>
    public void Render(double dx, double dy, Span<double> shares)
    {
        double column = Math.Round(dx / Spacing), row = Math.Round(dy / Spacing);
        var key = ((long)row << 32) + (long)column;
        if (current is null || key != currentKey)
        {
            current = Node(key, origin.Offset(column * Spacing, row * Spacing));
            currentKey = key;
        }

        // Within a cell these run from −1 to 1.
        double u = 2 * ((dx / Spacing) - column), v = 2 * ((dy / Spacing) - row);
        var c = current;
        var n = shape.PixelCount;
        ref var first = ref c[0];
        Vector<double> across = new(u), down = new(v);
        shares = shares[..n];
        var i = 0;
        for (; i + Vector<double>.Count <= n; i += Vector<double>.Count)
        {
            var alongX = Arithmetic.MultiplyAdd(across, At(ref first, (3 * n) + i), Arithmetic.MultiplyAdd(down, At(ref first, (5 * n) + i), At(ref first, n + i)));
            var alongY = Arithmetic.MultiplyAdd(down, At(ref first, (4 * n) + i), At(ref first, (2 * n) + i));
            Arithmetic.MultiplyAdd(across, alongX, Arithmetic.MultiplyAdd(down, alongY, At(ref first, i))).StoreUnsafe(ref shares[i]);
        }

        for (; i < n; i++)
        {
            shares[i] = c[i] + (u * (c[n + i] + (u * c[(3 * n) + i]) + (v * c[(5 * n) + i]))) + (v * (c[(2 * n) + i] + (v * c[(4 * n) + i])));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> At(ref double first, int index) => Vector.LoadUnsafe(ref first, (nuint)index);

    private double[] Node(long key, StampPosition centre)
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

    // The coefficients of 1, u, v, u², v² and uv, one image after another. Differences are taken across the whole cell,
    // so that the step where a template ends cannot grow into a large derivative.
    private double[] Expand(StampPosition centre)
    {
        var n = shape.PixelCount;
        var node = new double[Terms * n];
        var image = new double[n];
        for (var v = -1; v <= 1; v++)
        {
            for (var u = -1; u <= 1; u++)
            {
                prf.Render(shape, centre.Offset(u * Spacing / 2, v * Spacing / 2), image);
                double onX = v == 0 ? 1 : 0, onY = u == 0 ? 1 : 0;
                ReadOnlySpan<double> weights =
                    [onX * onY, onX * u / 2, onY * v / 2, onX * ((1.5 * u * u) - 1), onY * ((1.5 * v * v) - 1), u * v / 4.0];
                for (var term = 0; term < Terms; term++)
                {
                    for (var i = 0; weights[term] != 0 && i < n; i++)
                    {
                        node[(term * n) + i] += weights[term] * image[i];
                    }
                }
            }
        }

        return node;
    }
}
