using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>
/// The ways in which a PRF can be wrong, as a sum of smooth shapes that all the stars of a stamp share. With independent
/// coefficients of unit variance, the sum is as large as the difference between two distant nodes of the mission's grid:
/// up to 0.05 of the flux in the central pixel, falling off with distance, and correlated over 0.6 pixels.
/// </summary>
internal static class PrfError
{
    /// <summary>The number of shapes: a grid of cubic B-splines under that envelope, and three changes of width.</summary>
    public const int Count = (Nodes * Nodes) + 3;

    /// <summary>Beyond the grid a unit error is this share of the flux in each pixel, and is taken to be independent.</summary>
    public const double Wings = 2e-4;

    /// <summary>The distance in which the error falls by a factor of e, in pixels.</summary>
    public const double Scale = 0.92;

    private const int Nodes = 13;
    private const double Spacing = 0.75;
    private const double Reach = Spacing * ((Nodes / 2) + 1);

    // The changes of width are the second derivatives of a Gaussian about as wide as TESS's core, times so many px².
    private const double CoreVariance = 0.72;
    private const double Widening = 0.1;

    /// <summary>The unit vector of coefficients that adds the most light. Errors are kept at right angles to it: a PRF sums to 1.</summary>
    public static ReadOnlyMemory<double> FluxDirection { get; } = FindFluxDirection();

    /// <summary>Adds each shape, for a star of the given flux, to a matrix with a row for each pixel and a column for each shape.</summary>
    public static void AddShapes(StampShape shape, StampPosition star, double flux, RowMatrix shapes)
    {
        var sink = new ShapeSink(shapes);
        Visit(shape, star, flux, ref sink);
    }

    /// <summary>Adds the shapes, each times its coefficient, to a star's shares.</summary>
    public static void AddSum(StampShape shape, StampPosition star, ReadOnlySpan<double> coefficients, Span<double> shares)
    {
        var sink = new SumSink(coefficients, shares);
        Visit(shape, star, 1, ref sink);
    }

    /// <summary>A PRF plus the shapes, each times its coefficient.</summary>
    public static SampledPrf Corrected(IPixelResponse given, double[] coefficients) => new(
        PrfTable.Of((shape, star, shares) =>
        {
            given.Render(shape, star, shares);
            AddSum(shape, star, coefficients, shares);
        }),
        PrfTable.Size,
        PrfTable.Oversampling);

    private static void Visit<TSink>(StampShape shape, StampPosition star, double flux, ref TSink sink)
        where TSink : ISink, allows ref struct
    {
        var (left, right) = (Math.Max(0, (int)Math.Ceiling(star.X - Reach)), Math.Min(shape.Width - 1, (int)Math.Floor(star.X + Reach)));
        var (top, bottom) = (Math.Max(0, (int)Math.Ceiling(star.Y - Reach)), Math.Min(shape.Height - 1, (int)Math.Floor(star.Y + Reach)));
        Span<Axis> columns = stackalloc Axis[Math.Max(0, right - left + 1)];
        for (var x = left; x <= right; x++)
        {
            columns[x - left] = new(x - star.X);
        }

        for (var y = top; y <= bottom; y++)
        {
            var down = new Axis(y - star.Y);
            for (var x = left; x <= right; x++)
            {
                ref var across = ref columns[x - left];
                var pixel = (y * shape.Width) + x;
                var height = flux * Envelope(across.Offset, down.Offset);
                for (var j = Math.Max(0, -down.First); j < Math.Min(4, Nodes - down.First); j++)
                {
                    for (var i = Math.Max(0, -across.First); i < Math.Min(4, Nodes - across.First); i++)
                    {
                        sink.Add(pixel, ((down.First + j) * Nodes) + across.First + i, height * down.Weights[j] * across.Weights[i]);
                    }
                }

                var core = flux * Widening * across.Core * down.Core / (Math.Tau * CoreVariance * CoreVariance * CoreVariance);
                sink.Add(pixel, Count - 3, core * ((across.Offset * across.Offset) - CoreVariance));
                sink.Add(pixel, Count - 2, core * ((down.Offset * down.Offset) - CoreVariance));
                sink.Add(pixel, Count - 1, core * across.Offset * down.Offset);
            }
        }
    }

    // Rounded at the centre, so that it has derivatives. Overlapping B-splines halve a coefficient's spread.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Envelope(double dx, double dy) => 2 * 0.052 * Math.Exp(-Math.Sqrt((dx * dx) + (dy * dy) + 0.16) / Scale);

    private static double[] FindFluxDirection()
    {
        var direction = new double[RowMatrix.Padded(Count)];
        var length = 0.0;
        for (var node = 0; node < Nodes * Nodes; node++)
        {
            direction[node] = Envelope(Spacing * ((node % Nodes) - (Nodes / 2)), Spacing * ((node / Nodes) - (Nodes / 2)));
            length += direction[node] * direction[node];
        }

        return Array.ConvertAll(direction, value => value / Math.Sqrt(length));
    }

    private interface ISink
    {
        void Add(int pixel, int shape, double value);
    }

    private readonly struct ShapeSink(RowMatrix shapes) : ISink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int pixel, int shape, double value) => shapes[pixel][shape] += value;
    }

    private readonly ref struct SumSink(ReadOnlySpan<double> coefficients, Span<double> shares) : ISink
    {
        private readonly ReadOnlySpan<double> coefficients = coefficients;
        private readonly Span<double> shares = shares;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int pixel, int shape, double value) => shares[pixel] += coefficients[shape] * value;
    }

    /// <summary>A pixel's offset from the star on one axis, with the four nodes that reach it.</summary>
    private struct Axis
    {
        public readonly double Offset;
        public readonly double Core;
        public readonly int First;
        public FourWeights Weights;

        public Axis(double offset)
        {
            var node = (offset / Spacing) + (Nodes / 2);
            Offset = offset;
            Core = Math.Exp(-offset * offset / (2 * CoreVariance));
            First = (int)Math.Floor(node) - 1;
            (Weights[0], Weights[1], Weights[2], Weights[3]) = CubicSpline.Weights(node - First - 1);
        }
    }

    [InlineArray(4)]
    private struct FourWeights
    {
        private double first;
    }
}
