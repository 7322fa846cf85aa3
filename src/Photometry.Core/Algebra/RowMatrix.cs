using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// A small dense matrix whose rows are padded with zeros to whole vectors. The scene model factors thousands of these for
/// each file, so unlike a general library's it works in place and its two products allocate nothing.
/// </summary>
internal sealed class RowMatrix
{
    /// <summary>Rows and vectors are padded to a multiple of this many doubles, the widest vector's.</summary>
    public const int Block = 8;

    /// <summary>Products of two matrices take so many rows at a time.</summary>
    public const int RowBlock = 4;

    private readonly double[] values;
    private readonly int origin;

    public RowMatrix(int rows, int columns, VectorWidth? width = null)
    {
        Rows = rows;
        Columns = columns;
        Stride = Padded(columns);
        Width = width ?? Processor.Width;

        // The spare rows let a kernel work on whole blocks of rows.
        values = new double[(((rows + RowBlock - 1) & -RowBlock) * Stride) + Block];

        // A load that straddles two cache lines takes twice as long. If the collector moves the array, only speed is lost.
        var address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref values[0]);
        origin = (int)(-(address / sizeof(double)) & (Block - 1));
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The length of a row with its padding.</summary>
    public int Stride { get; }

    public VectorWidth Width { get; }

    /// <summary>A row, with its padding.</summary>
    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.AsSpan(origin + (row * Stride), Stride);
    }

    public static int Padded(int length) => (length + Block - 1) & -Block;

    public void Clear() => Array.Clear(values);

    /// <summary>Sets each entry of <paramref name="dots"/> to the dot product of a padded vector with one row, from <paramref name="firstRow"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Project(ReadOnlySpan<double> vector, Span<double> dots, int firstRow = 0)
    {
        var rows = Checked(firstRow, dots.Length, 0, vector.Length);
        switch (Width)
        {
            case VectorWidth.Bits512: RowKernels<Lanes512>.Project(rows, Stride, vector, dots); break;
            case VectorWidth.Bits256: RowKernels<Lanes256>.Project(rows, Stride, vector, dots); break;
            default: RowKernels<Lanes128>.Project(rows, Stride, vector, dots); break;
        }
    }

    /// <summary>Adds rows, each times its factor, to a padded vector that stands for the columns from <paramref name="firstColumn"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Accumulate(ReadOnlySpan<double> factors, Span<double> sum, int firstRow = 0, int firstColumn = 0)
    {
        var rows = Checked(firstRow, factors.Length, firstColumn, sum.Length);
        switch (Width)
        {
            case VectorWidth.Bits512: RowKernels<Lanes512>.Accumulate(rows, Stride, factors, sum); break;
            case VectorWidth.Bits256: RowKernels<Lanes256>.Accumulate(rows, Stride, factors, sum); break;
            default: RowKernels<Lanes128>.Accumulate(rows, Stride, factors, sum); break;
        }
    }

    /// <summary>Writes the dot products of the first rows with each other to the upper triangle of <paramref name="gram"/>.</summary>
    public void Gram(int rows, RowMatrix gram) => Gram(this, rows, gram);

    /// <summary>The same with another matrix's rows, when the result is known to be symmetric. A few entries below the diagonal are written too.</summary>
    public void Gram(RowMatrix other, int rows, RowMatrix gram)
    {
        var left = Checked(0, rows, 0, other.Stride);
        var right = other.Checked(0, rows, 0, Stride);
        var product = gram.Checked(0, rows, 0, Padded(rows));
        switch (Width)
        {
            case VectorWidth.Bits512: BlockKernels<Lanes512>.Gram(left, right, Stride, rows, product, gram.Stride); break;
            case VectorWidth.Bits256: BlockKernels<Lanes256>.Gram(left, right, Stride, rows, product, gram.Stride); break;
            default: BlockKernels<Lanes128>.Gram(left, right, Stride, rows, product, gram.Stride); break;
        }
    }

    /// <summary>Adds the product of <paramref name="factors"/> and this matrix's first rows to <paramref name="sums"/>.</summary>
    public void AccumulateAll(RowMatrix factors, RowMatrix sums) =>
        Multiply(factors.Checked(0, factors.Rows, 0, 0), (factors.Stride, 1), factors.Rows, factors.Columns, sums, upper: false);

    /// <summary>Adds the outer product of each of the first rows with itself to the upper triangle of <paramref name="sums"/>, and to a few entries below it.</summary>
    public void AddOuterProducts(int rows, RowMatrix sums) => Multiply(Checked(0, rows, 0, 0), (1, Stride), Columns, rows, sums, upper: true);

    /// <summary>Copies this matrix to one of the same size.</summary>
    public void CopyTo(RowMatrix other) => values.AsSpan(origin, Rows * Stride).CopyTo(other.values.AsSpan(other.origin, other.Rows * Stride));

    private void Multiply(ReadOnlySpan<double> factors, (int Row, int Inner) step, int count, int inner, RowMatrix sums, bool upper)
    {
        var rows = Checked(0, inner, 0, sums.Stride);
        var product = sums.Checked(0, count, 0, Stride);
        switch (Width)
        {
            case VectorWidth.Bits512: BlockKernels<Lanes512>.Multiply(factors, step, count, inner, rows, product, Stride, upper); break;
            case VectorWidth.Bits256: BlockKernels<Lanes256>.Multiply(factors, step, count, inner, rows, product, Stride, upper); break;
            default: BlockKernels<Lanes128>.Multiply(factors, step, count, inner, rows, product, Stride, upper); break;
        }
    }

    // The kernels do not check bounds, so this does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Checked(int firstRow, int rows, int firstColumn, int columns)
    {
        if (firstRow < 0 || firstRow + rows > Rows || firstColumn < 0 || firstColumn + columns > Stride || columns % Block != 0)
        {
            Refuse();
        }

        return values.AsSpan(origin + (firstRow * Stride) + firstColumn);

        static void Refuse() => throw new ArgumentException("The vector does not fit the matrix, or is not padded.");
    }
}
