using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Simd;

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

    private readonly float[] values;
    private readonly int origin;
    private readonly int rows;
    private readonly int vectors;

    public SingleMatrix(int rows, int columns)
    {
        this.rows = rows;
        vectors = ((RowMatrix.Padded(columns) + (RowBlock * Vector<float>.Count) - 1) / (RowBlock * Vector<float>.Count)) * RowBlock;

        // The spare rows let a product work on whole blocks.
        // The array is pinned, to stay aligned: a load that straddles two cache lines takes twice as long.
        values = GC.AllocateArray<float>((((rows + RowBlock) * vectors) + 1) * Vector<float>.Count, pinned: true);
        origin = (int)(-(Unsafe.ByteOffset(ref Unsafe.NullRef<float>(), ref values[0]) / sizeof(float)) & (Vector<float>.Count - 1));
    }

    public Span<Vector<float>> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, Vector<float>>(ref Values(row)[0]), vectors);
    }

    /// <summary>A row as single numbers, with its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Values(int row) => values.AsSpan(origin + (row * vectors * Vector<float>.Count), vectors * Vector<float>.Count);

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
        for (var at = 0; at < wide.Length; at += 2)
        {
            wide[at] = Vector.WidenLower(narrow[at >> 1]);
            if (at + 1 < wide.Length)
            {
                wide[at + 1] = Vector.WidenUpper(narrow[at >> 1]);
            }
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
            ref var m = ref this[firstRow + row][0];
            ref var x = ref MemoryMarshal.GetReference(image);
            Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            for (var at = 0; at < image.Length; at += 2)
            {
                Vector<float> even = x, odd = Unsafe.Add(ref x, 1);
                a = Arithmetic.MultiplyAdd(even, m, a);
                b = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, stride), b);
                c = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, 2 * stride), c);
                d = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, 3 * stride), d);
                e = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, 1), e);
                f = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, stride + 1), f);
                g = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, (2 * stride) + 1), g);
                h = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, (3 * stride) + 1), h);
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
            ref var m = ref this[0][at];
            Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
            for (var row = 0; row < factors.Length; row += 2)
            {
                Vector<float> even = new(factors[row]), odd = new(row + 1 < factors.Length ? factors[row + 1] : 0);
                a = Arithmetic.MultiplyAdd(even, m, a);
                b = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, 1), b);
                c = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, 2), c);
                d = Arithmetic.MultiplyAdd(even, Unsafe.Add(ref m, 3), d);
                m = ref Unsafe.Add(ref m, stride);
                e = Arithmetic.MultiplyAdd(odd, m, e);
                f = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, 1), f);
                g = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, 2), g);
                h = Arithmetic.MultiplyAdd(odd, Unsafe.Add(ref m, 3), h);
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
