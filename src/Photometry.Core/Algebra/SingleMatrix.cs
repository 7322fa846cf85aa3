using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
        ref var first = ref this[firstRow][0];
        for (var row = 0; row < dots.Length; row += RowBlock)
        {
            // Two sums for each row keep the multipliers busy.
            ref var m = ref Unsafe.Add(ref first, row * stride);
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

            var sums = Sums(a + e, b + f, c + g, d + h);
            if (row + RowBlock <= dots.Length)
            {
                sums.StoreUnsafe(ref dots[row]);
                continue;
            }

            for (var i = row; i < dots.Length; i++)
            {
                dots[i] = sums[i - row];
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

    /// <summary>The sum of each vector's lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Sums(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
    {
        if (Avx.IsSupported && Vector<float>.Count == Vector256<float>.Count)
        {
            var halves = Avx.HorizontalAdd(Avx.HorizontalAdd(a.AsVector256(), b.AsVector256()), Avx.HorizontalAdd(c.AsVector256(), d.AsVector256()));
            return halves.GetLower() + halves.GetUpper();
        }

        return Vector128.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));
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
