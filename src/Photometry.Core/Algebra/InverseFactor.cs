using Photometry.Core.Simd;

namespace Photometry.Core.Algebra;

/// <summary>
/// For a symmetric positive definite A = L Lᵀ, holds W = L⁻¹. If A is a covariance, W turns correlated noise into
/// independent noise of unit variance. One instance serves any number of matrices up to its capacity.
/// </summary>
internal sealed class InverseFactor(int capacity)
{
    // A pivot that has lost this much of its diagonal entry is rounding error.
    private const double Degenerate = 1e-13;

    private const int RowBlock = RowMatrix.RowBlock;

    // Products with W take this many columns at a time, and skip the rows that are zero there.
    private const int ColumnBlock = 2 * RowMatrix.Block;

    private readonly RowMatrix inverse = new(capacity, capacity);
    private readonly double[] column = new double[RowMatrix.Padded(capacity)];
    private readonly double[] panel = new double[RowBlock * (capacity + 1)];
    private int size;

    /// <summary>The natural logarithm of the determinant of A.</summary>
    public double LogDeterminant
    {
        get
        {
            var sum = 0.0;
            for (var i = 0; i < size; i++)
            {
                sum -= 2 * Math.Log(inverse[i][i]);
            }

            return sum;
        }
    }

    /// <summary>Factors the upper triangle of a matrix, which is overwritten. False if it is singular.</summary>
    public bool TryFactor(RowMatrix matrix, int order)
    {
        size = order;
        var end = RowMatrix.Padded(size);
        Span<double> diagonal = stackalloc double[RowBlock];
        for (var first = 0; first < size; first += RowBlock)
        {
            var count = Math.Min(RowBlock, size - first);
            for (var i = first; i < first + count; i++)
            {
                diagonal[i - first] = matrix[i][i];
                matrix[i][size..end].Clear();
                inverse[i][..end].Clear();
            }

            EliminateEarlierBlocks(matrix, first, end);
            for (var i = first; i < first + count; i++)
            {
                if (!TryFinishRow(matrix, i, end, Degenerate * diagonal[i - first]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>W v, for a padded vector.</summary>
    public void Whiten(ReadOnlySpan<double> vector, Span<double> white)
    {
        for (var first = 0; first < size; first += RowMatrix.Block)
        {
            inverse.Project(vector[..(first + RowMatrix.Block)], white[first..Math.Min(first + RowMatrix.Block, size)], first);
        }
    }

    /// <summary>W M: whitens every column of a matrix at once.</summary>
    public void Whiten(RowMatrix columns, RowMatrix white)
    {
        white.Clear();
        for (var row = 0; row < size; row += RowBlock)
        {
            columns.AddProduct(inverse.From(row, 0), (inverse.Stride, 1), 0, Math.Min(row + RowBlock, size), white, row, 0, columns.Stride);
        }
    }

    /// <summary>A⁻¹ v, for padded vectors.</summary>
    public void Solve(ReadOnlySpan<double> vector, Span<double> solution)
    {
        Whiten(vector, column);
        solution.Clear();
        inverse.Accumulate(column.AsSpan(0, size), solution[..RowMatrix.Padded(size)]);
    }

    /// <summary>One entry on the diagonal of A⁻¹.</summary>
    public double InverseDiagonal(int index)
    {
        var sum = 0.0;
        for (var k = index; k < size; k++)
        {
            var w = inverse[k][index];
            sum += w * w;
        }

        return sum;
    }

    /// <summary>The whole of A⁻¹.</summary>
    public void Invert(RowMatrix result)
    {
        result.Clear();
        var end = RowMatrix.Padded(size);
        for (var row = 0; row < size; row += RowBlock)
        {
            for (var at = 0; at < size; at += ColumnBlock)
            {
                var first = Math.Max(row, at);
                inverse.AddProduct(inverse.From(first, row), (1, inverse.Stride), first, size, result, row, at, Math.Min(at + ColumnBlock, end));
            }
        }
    }

    /// <summary>A row becomes a scale times itself plus each of the three rows before it times a factor. Rows before the block are not read.</summary>
    private static void Combine(RowMatrix matrix, int row, (double One, double Two, double Three) factors, double scale, int from, int end)
    {
        var first = row & -RowBlock;
        Span<double> own = matrix[row].Part(0, end), one = matrix[Math.Max(row - 1, first)];
        Span<double> two = matrix[Math.Max(row - 2, first)], three = matrix[Math.Max(row - 3, first)];
        Lanes<double> a = Lanes<double>.All(factors.One), b = Lanes<double>.All(factors.Two), c = Lanes<double>.All(factors.Three);
        var s = Lanes<double>.All(scale);
        for (nint at = from; at < end; at += Lanes<double>.Count)
        {
            var sum = c.MultiplyAdd(Lanes<double>.Load(three, at), Lanes<double>.Load(own, at));
            (s * a.MultiplyAdd(Lanes<double>.Load(one, at), b.MultiplyAdd(Lanes<double>.Load(two, at), sum))).Store(own, at);
        }
    }

    /// <summary>Takes all the finished rows off a block of rows, both of Lᵀ and of W. That is nearly all the work.</summary>
    private void EliminateEarlierBlocks(RowMatrix matrix, int first, int end)
    {
        for (var k = 0; k < first; k++)
        {
            Span<double> entries = matrix[k].Part(first, RowBlock), negated = panel.Part(RowBlock * k, RowBlock);
            (negated[0], negated[1], negated[2], negated[3]) = (-entries[0], -entries[1], -entries[2], -entries[3]);
        }

        matrix.AddProduct(panel, (1, RowBlock), 0, first, matrix, first, first & -RowMatrix.Block, end);
        for (var at = 0; at < first; at += ColumnBlock)
        {
            var last = Math.Min(at + ColumnBlock, RowMatrix.Padded(first));
            inverse.AddProduct(panel.AsSpan(RowBlock * at), (1, RowBlock), at, first, inverse, first, at, last);
        }
    }

    private bool TryFinishRow(RowMatrix matrix, int i, int end, double leastPivot)
    {
        var before = i % RowBlock;
        (double One, double Two, double Three) factors =
            (before > 0 ? -matrix[i - 1][i] : 0, before > 1 ? -matrix[i - 2][i] : 0, before > 2 ? -matrix[i - 3][i] : 0);
        var pivot = matrix[i][i] - (factors.Three * factors.Three) - (factors.Two * factors.Two) - (factors.One * factors.One);
        if (!(pivot > leastPivot))
        {
            return false;
        }

        // What lies left of the diagonal is never read, and so need not be zero.
        var scale = 1 / Math.Sqrt(pivot);
        Combine(matrix, i, factors, scale, i & -RowMatrix.Block, end);
        Combine(inverse, i, factors, scale, 0, RowMatrix.Padded(i));
        inverse[i][i] = scale;
        return true;
    }
}
