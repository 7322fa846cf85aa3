using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Simd;

namespace Photometry.Core.Prf;

/// <summary>
/// A PRF given as a square table, already integrated over a pixel, and interpolated by a cubic spline. The middle sample
/// is a pixel centred on the star, and indices rise with pixel minus star. Outside the table the PRF is exactly 0.
/// </summary>
public sealed class SampledPrf : IPixelResponse
{
    // Cubic B-spline coefficients, with a mirrored border of one before and two after each axis. Within a row they are
    // sorted by their phase in a pixel, so that those of neighbouring pixels lie side by side.
    private readonly double[] coefficients;
    private readonly int size;
    private readonly int oversampling;
    private readonly int perPhase;

    /// <summary>Makes a PRF from its table.</summary>
    /// <param name="samples">The share of the flux in one whole pixel at each offset, row after row.</param>
    /// <param name="size">The number of samples on a side; at least 4.</param>
    /// <param name="oversampling">The number of samples in a pixel's width.</param>
    /// <exception cref="ArgumentOutOfRangeException">The sizes do not agree.</exception>
    public SampledPrf(ReadOnlySpan<double> samples, int size, int oversampling)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 4);
        ArgumentOutOfRangeException.ThrowIfLessThan(oversampling, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(samples.Length, (long)size * size);
        this.size = size;
        this.oversampling = oversampling;
        var padded = size + CubicSpline.Padding;
        perPhase = (padded + oversampling - 1) / oversampling;
        var plain = CubicSpline.PaddedCoefficients(samples, size);
        coefficients = new double[(padded * oversampling * perPhase) + RowMatrix.Block];
        for (var column = 0; column < padded; column++)
        {
            var place = PlaceOf(column);
            for (var row = 0; row < padded; row++)
            {
                coefficients[(row * oversampling * perPhase) + place] = plain[(row * padded) + column];
            }
        }
    }

    /// <inheritdoc />
    public void Render(StampShape shape, StampPosition star, Span<double> shares)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shares.Length, shape.PixelCount);
        shares.Clear();

        // Pixels are a whole number of samples apart, so all of them share one set of spline weights on each axis.
        var across = new Axis(this, star.X, shape.Width);
        var down = new Axis(this, star.Y, shape.Height);
        var count = across.Last - across.First + 1;
        if (count <= 0)
        {
            return;
        }

        var first = across.Origin + (across.First * oversampling);
        (nint, nint, nint, nint) places = (PlaceOf(first), PlaceOf(first + 1), PlaceOf(first + 2), PlaceOf(first + 3));
        var (stride, lanes) = (oversampling * perPhase, Lanes<double>.Count);
        Lanes<double> x0 = Lanes<double>.All(across.Weights.W0), x1 = Lanes<double>.All(across.Weights.W1);
        Lanes<double> x2 = Lanes<double>.All(across.Weights.W2), x3 = Lanes<double>.All(across.Weights.W3);
        Lanes<double> y0 = Lanes<double>.All(down.Weights.W0), y1 = Lanes<double>.All(down.Weights.W1);
        Lanes<double> y2 = Lanes<double>.All(down.Weights.W2), y3 = Lanes<double>.All(down.Weights.W3);
        Span<double> shortLine = stackalloc double[RowMatrix.Block];
        for (var y = down.First; y <= down.Last; y++)
        {
            // The slices check the bounds.
            var rows = coefficients.Part((down.Origin + (y * oversampling)) * stride, (4 * stride) + lanes);
            var line = shares.Part((y * shape.Width) + across.First, count);
            for (var next = 0; next < count; next += lanes)
            {
                // The last vector overlaps the one before it.
                var x = count < lanes ? 0 : Math.Min(next, count - lanes);
                var start = rows.From(x);
                var upper = y0.MultiplyAdd(Row(start, places, x0, x1, x2, x3), y1 * Row(start.From(stride), places, x0, x1, x2, x3));
                var lower = y2.MultiplyAdd(Row(start.From(2 * stride), places, x0, x1, x2, x3), y3 * Row(start.From(3 * stride), places, x0, x1, x2, x3));
                (upper + lower).Store(count < lanes ? shortLine : line, x);
            }

            for (var x = 0; count < lanes && x < count; x++)
            {
                line[x] = shortLine[x];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes<double> Row(
        ReadOnlySpan<double> row, (nint A, nint B, nint C, nint D) places, Lanes<double> a, Lanes<double> b, Lanes<double> c, Lanes<double> d) =>
        a.MultiplyAdd(Lanes<double>.Load(row, places.A), b * Lanes<double>.Load(row, places.B))
        + c.MultiplyAdd(Lanes<double>.Load(row, places.C), d * Lanes<double>.Load(row, places.D));

    private int PlaceOf(int column) => (column % oversampling * perPhase) + (column / oversampling);

    /// <summary>Where one axis of a stamp falls in the table: pixel 0's sample, and the pixels that the table covers.</summary>
    private readonly struct Axis
    {
        public Axis(SampledPrf prf, double star, int pixels)
        {
            var start = ((prf.size - 1) / 2.0) - (prf.oversampling * star);
            if (!(Math.Abs(start) < 1e8))
            {
                Last = -1;
                return;
            }

            Origin = (int)Math.Floor(start);
            Weights = CubicSpline.Weights(start - Origin);
            var end = start == Origin ? prf.size - 1 : prf.size - 2;
            First = Math.Max(0, (int)Math.Ceiling(-Origin / (double)prf.oversampling));
            Last = Math.Min(pixels - 1, (int)Math.Floor((end - Origin) / (double)prf.oversampling));
        }

        public int Origin { get; }

        public int First { get; }

        public int Last { get; }

        public (double W0, double W1, double W2, double W3) Weights { get; }
    }
}
