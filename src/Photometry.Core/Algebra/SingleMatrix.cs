using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Photometry.Core.Algebra;

/// <summary>
/// Images in single precision, padded to whole vectors. A frame's difference from its reference is known to far less than
/// 7 digits, and products take half the time and half the cache of a <see cref="RowMatrix"/>'s.
/// </summary>
internal sealed class SingleMatrix
{
    /// <summary>No row has more padding than this many numbers.</summary>
    public const int MostPadding = 64;

    private const int RowBlock = 4;

    private readonly Vector<float>[] values;
    private readonly int rows;
    private readonly int vectors;

    public SingleMatrix(int rows, int columns)
    {
        this.rows = rows;
        vectors = ((RowMatrix.Padded(columns) + (RowBlock * Vector<float>.Count) - 1) / (RowBlock * Vector<float>.Count)) * RowBlock;

        // The spare rows let a product work on whole blocks.
        values = new Vector<float>[(rows + (2 * RowBlock)) * vectors];
    }

    public Span<Vector<float>> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.AsSpan(row * vectors, vectors);
    }

    /// <summary>A row as single numbers, with its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int row) => MemoryMarshal.Cast<Vector<float>, float>(this[row]);

    /// <summary>Rounds a padded vector into a row.</summary>
    public void Set(int row, ReadOnlySpan<double> image)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(image);
        var narrow = this[row];
        for (var at = 0; 2 * at < wide.Length; at++)
        {
            narrow[at] = Vector.Narrow(wide[2 * at], (2 * at) + 1 < wide.Length ? wide[(2 * at) + 1] : default);
        }
    }

    /// <summary>Copies a row to a padded vector.</summary>
    public void Get(int row, Span<double> image)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(image);
        var narrow = this[row];
        for (var at = 0; at < wide.Length; at++)
        {
            wide[at] = at % 2 == 0 ? Vector.WidenLower(narrow[at / 2]) : Vector.WidenUpper(narrow[at / 2]);
        }
    }

    /// <summary>Sets each entry of <paramref name="dots"/> to the dot product of an image with one row, from <paramref name="firstRow"/> on.</summary>
    public void Project(ReadOnlySpan<Vector<float>> image, Span<float> dots, int firstRow = 0)
    {
        Check(image.Length, firstRow, dots.Length);
        nint stride = vectors;
        Span<float> block = stackalloc float[RowBlock];
        for (var row = 0; row < dots.Length; row += RowBlock)
        {
            // Two sums for each row keep the multipliers busy.
            ref var m = ref values[(firstRow + row) * vectors];
            ref var x = ref MemoryMarshal.GetReference(image);
            Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            for (var at = 0; at < image.Length; at += 2)
            {
                Vector<float> even = x, odd = Unsafe.Add(ref x, 1);
                a = Vector.MultiplyAddEstimate(even, m, a);
                b = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, stride), b);
                c = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, 2 * stride), c);
                d = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, 3 * stride), d);
                e = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, 1), e);
                f = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, stride + 1), f);
                g = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, (2 * stride) + 1), g);
                h = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, (3 * stride) + 1), h);
                x = ref Unsafe.Add(ref x, 2);
                m = ref Unsafe.Add(ref m, 2);
            }

            var whole = row + RowBlock <= dots.Length;
            var sums = whole ? dots.Slice(row, RowBlock) : block;
            sums[3] = Vector.Sum(d + h);
            sums[2] = Vector.Sum(c + g);
            sums[1] = Vector.Sum(b + f);
            sums[0] = Vector.Sum(a + e);
            for (var i = 0; !whole && row + i < dots.Length; i++)
            {
                dots[row + i] = block[i];
            }
        }
    }

    /// <summary>Sets an image to the sum of the first rows, each times its factor.</summary>
    public void Combine(ReadOnlySpan<float> factors, Span<Vector<float>> image)
    {
        Check(image.Length, 0, factors.Length);
        nint stride = vectors;
        for (var at = 0; at < image.Length; at += RowBlock)
        {
            ref var m = ref values[at];
            Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            for (var row = 0; row < factors.Length; row += 2)
            {
                Vector<float> even = new(factors[row]), odd = new(row + 1 < factors.Length ? factors[row + 1] : 0);
                a = Vector.MultiplyAddEstimate(even, m, a);
                b = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, 1), b);
                c = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, 2), c);
                d = Vector.MultiplyAddEstimate(even, Unsafe.Add(ref m, 3), d);
                m = ref Unsafe.Add(ref m, stride);
                e = Vector.MultiplyAddEstimate(odd, m, e);
                f = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, 1), f);
                g = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, 2), g);
                h = Vector.MultiplyAddEstimate(odd, Unsafe.Add(ref m, 3), h);
                m = ref Unsafe.Add(ref m, stride);
            }

            image[at + 3] = d + h;
            image[at + 2] = c + g;
            image[at + 1] = b + f;
            image[at] = a + e;
        }
    }

    // The loops do not check bounds, so this does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Check(int length, int firstRow, int count)
    {
        if (length != vectors || firstRow < 0 || firstRow + count > rows)
        {
            Refuse();
        }

        static void Refuse() => throw new ArgumentException("The image does not fit the matrix.");
    }
}
