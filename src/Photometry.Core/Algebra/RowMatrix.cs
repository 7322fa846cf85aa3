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

    /// <param name="rows">Their number.</param>
    /// <param name="columns">The length of each, without its padding.</param>
    /// <param name="pinned">See <see cref="AlignedArray"/>. It pays for a matrix that every frame uses.</param>
    public RowMatrix(int rows, int columns, bool pinned = false)
    {
        Rows = rows;
        Columns = columns;
        Stride = Padded(columns);

        // The spare rows let a kernel work on whole blocks of rows.
        (values, origin) = AlignedArray.Of<double>(WholeBlocks(rows) * Stride, pinned);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The length of a row with its padding.</summary>
    public int Stride { get; }

    /// <summary>A row, with its padding.</summary>
    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Slices.Check(row, 1, Rows);
            return Unchecked.Slice<double>(values, origin + (row * Stride), Stride);
        }
    }

    public static int Padded(int length) => (length + Block - 1) & -Block;

    /// <summary>All the entries from one on, row after row, with the spare rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> From(int row, int column) => values.Part(origin + (row * Stride) + column, ((WholeBlocks(Rows) - row) * Stride) - column);

    public void Clear() => Array.Clear(values);

    /// <summary>Sets each entry of <paramref name="dots"/> to the dot product of a padded vector with one row, from <paramref name="firstRow"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Project(ReadOnlySpan<double> vector, Span<double> dots, int firstRow = 0) =>
        RowKernels<double>.Project(Checked(firstRow, dots.Length, 0, vector.Length), Stride, vector, dots);

    /// <summary>Adds rows, each times its factor, to a padded vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Accumulate(ReadOnlySpan<double> factors, Span<double> sum, int firstRow = 0) =>
        RowKernels<double>.Accumulate(Checked(firstRow, factors.Length, 0, sum.Length), Stride, factors, sum, onTop: true);

    /// <summary>The same with rows that lie <paramref name="step"/> apart.</summary>
    public void Accumulate(ReadOnlySpan<double> factors, Span<double> sum, int firstRow, int step) =>
        RowKernels<double>.Accumulate(Checked(firstRow, ((factors.Length - 1) * step) + 1, 0, sum.Length), step * Stride, factors, sum, onTop: true);

    /// <summary>Writes the dot products of the first rows with each other to the upper triangle of <paramref name="gram"/>.</summary>
    public void Gram(int rows, RowMatrix gram) => Gram(this, rows, gram);

    /// <summary>The same with another matrix's rows, when the result is known to be symmetric. A few entries below the diagonal are written too.</summary>
    public void Gram(RowMatrix other, int rows, RowMatrix gram) => BlockKernels.Gram(
        Checked(0, rows, 0, other.Stride), other.Checked(0, rows, 0, Stride), Stride, rows, gram.Checked(0, rows, 0, Padded(rows)), gram.Stride);

    /// <summary>Adds the product of <paramref name="factors"/> and this matrix's first rows to <paramref name="sums"/>.</summary>
    public void AccumulateAll(RowMatrix factors, RowMatrix sums)
    {
        for (var row = 0; row < factors.Rows; row += RowBlock)
        {
            AddProduct(factors.From(row, 0), (factors.Stride, 1), 0, factors.Columns, sums, row, 0, Stride);
        }
    }

    /// <summary>Adds the outer product of each of the first rows with itself to the upper triangle of a matrix, and to a few entries below it.</summary>
    public void AddOuterProducts(int rows, RowMatrix sums)
    {
        for (var row = 0; row < Columns; row += RowBlock)
        {
            AddProduct(From(0, row), (1, Stride), 0, rows, sums, row, row & -Block, Stride);
        }
    }

    /// <summary>Adds F × some of this matrix's rows to a block of <see cref="RowBlock"/> rows, within some columns.</summary>
    /// <param name="factors">F[i, k] is its entry i × step.Row + k × step.Inner. That is unchecked.</param>
    /// <param name="step">See <paramref name="factors"/>.</param>
    /// <param name="firstRow">The row for k = 0.</param>
    /// <param name="endRow">The row after the last.</param>
    /// <param name="sums">Holds the block.</param>
    /// <param name="sumRow">The block's first row.</param>
    /// <param name="firstColumn">A multiple of <see cref="Block"/>.</param>
    /// <param name="endColumn">Another.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(
        ReadOnlySpan<double> factors, (nint Row, nint Inner) step, int firstRow, int endRow, RowMatrix sums, int sumRow, int firstColumn, int endColumn)
    {
        var length = endColumn - firstColumn;
        var rows = Checked(firstRow, endRow - firstRow, firstColumn, length);
        BlockKernels.Multiply(factors, step, endRow - firstRow, rows, Stride, sums.Checked(sumRow, 1, firstColumn, length), sums.Stride, length);
    }

    /// <summary>Copies this matrix to one of the same size.</summary>
    public void CopyTo(RowMatrix other) => values.AsSpan(origin, Rows * Stride).CopyTo(other.values.AsSpan(other.origin, other.Rows * Stride));

    private static int WholeBlocks(int rows) => (rows + RowBlock - 1) & -RowBlock;

    // The kernels do not check bounds, so this does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Checked(int firstRow, int rows, int firstColumn, int columns)
    {
        if (firstRow < 0 || firstRow + rows > Rows || firstColumn < 0 || firstColumn + columns > Stride || columns % Block != 0)
        {
            Refuse();
        }

        return From(firstRow, firstColumn);

        static void Refuse() => throw new ArgumentException("The vector does not fit the matrix, or is not padded.");
    }
}
