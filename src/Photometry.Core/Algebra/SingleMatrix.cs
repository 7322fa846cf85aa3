using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// Images in single precision, padded to whole vectors. A frame's difference from its reference is known to far less than
/// 7 digits, and products take half the time and half the cache of a <see cref="RowMatrix"/>'s.
/// </summary>
internal sealed class SingleMatrix
{
    /// <summary>Rows are padded to a multiple of this many floats, the widest vector's.</summary>
    public const int Block = 16;

    private readonly float[] values;
    private readonly int origin;

    /// <summary>For <paramref name="pinned"/> see <see cref="AlignedArray"/>. It does not pay for a large matrix that is read a few times.</summary>
    public SingleMatrix(int rows, int columns, bool pinned = true)
    {
        Rows = rows;
        Stride = Padded(columns);
        (values, origin) = AlignedArray.Of<float>(rows * Stride, pinned);
    }

    public int Rows { get; }

    /// <summary>The length of a row with its padding.</summary>
    public int Stride { get; }

    /// <summary>A row, with its padding.</summary>
    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Slices.Check(row, 1, Rows);
            return Unchecked.Slice<float>(values, origin + (row * Stride), Stride);
        }
    }

    public static int Padded(int length) => (length + Block - 1) & -Block;

    /// <summary>Row after row, for a kernel that knows the matrix's size.</summary>
    public Span<float> All
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unchecked.Slice<float>(values, origin, Rows * Stride);
    }

    /// <summary>An image in single precision, as long as a row for it would be.</summary>
    public static float[] Rounded(ReadOnlySpan<double> image, float padding = 0)
    {
        var rounded = new float[Padded(image.Length)];
        for (var pixel = 0; pixel < rounded.Length; pixel++)
        {
            rounded[pixel] = pixel < image.Length ? (float)image[pixel] : padding;
        }

        return rounded;
    }

    /// <summary>Rounds a padded vector into a row.</summary>
    public void Set(int row, ReadOnlySpan<double> image)
    {
        var narrow = Fitting(row, image.Length);
        nint half = Lanes<double>.Count;
        for (nint at = 0; at < image.Length; at += 2 * half)
        {
            var upper = at + (2 * half) <= image.Length ? Lanes<double>.Load(image, at + half) : default;
            Precision.Rounded(Lanes<double>.Load(image, at), upper).Store(narrow, at);
        }
    }

    /// <summary>Rounds the product of two padded vectors into a row.</summary>
    public void SetProduct(int row, ReadOnlySpan<double> image, ReadOnlySpan<double> factors)
    {
        var narrow = Fitting(row, image.Length);
        Slices.Check(0, image.Length, factors.Length);
        nint half = Lanes<double>.Count;
        for (nint at = 0; at < image.Length; at += 2 * half)
        {
            var upper = at + (2 * half) <= image.Length ? Lanes<double>.Load(image, at + half) * Lanes<double>.Load(factors, at + half) : default;
            Precision.Rounded(Lanes<double>.Load(image, at) * Lanes<double>.Load(factors, at), upper).Store(narrow, at);
        }
    }

    /// <summary>Copies a row to a padded vector.</summary>
    public void Get(int row, Span<double> image)
    {
        var narrow = Fitting(row, image.Length);
        nint half = Lanes<double>.Count;
        for (nint at = 0; at < image.Length; at += 2 * half)
        {
            var lanes = Lanes<float>.Load(narrow, at);
            lanes.Lower().Store(image, at);
            if (at + (2 * half) <= image.Length)
            {
                lanes.Upper().Store(image, at + half);
            }
        }
    }

    /// <summary>Sets each entry of <paramref name="dots"/> to the dot product of an image with one row, from the given one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Project(ReadOnlySpan<float> image, Span<float> dots, int firstRow = 0) =>
        RowKernels<float>.Project(Checked(image.Length, firstRow, dots.Length), Stride, image, dots);

    /// <summary>Sets an image to the sum of the first rows, each times its factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(ReadOnlySpan<float> factors, Span<float> image) =>
        RowKernels<float>.Accumulate(Checked(image.Length, 0, factors.Length), Stride, factors, image, onTop: false);

    private Span<float> Fitting(int row, int paddedLength) =>
        paddedLength <= Stride && paddedLength % RowMatrix.Block == 0 ? this[row] : throw new ArgumentException("The vector is too long, or not padded.");

    // The kernels do not check bounds, so this does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<float> Checked(int length, int firstRow, int count)
    {
        if (length != Stride || firstRow < 0 || firstRow + count > Rows)
        {
            Refuse();
        }

        return All.From(firstRow * Stride);

        static void Refuse() => throw new ArgumentException("The image does not fit the matrix.");
    }
}
