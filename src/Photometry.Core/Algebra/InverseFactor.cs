using System.Numerics;
using System.Runtime.CompilerServices;

namespace Photometry.Core.Algebra;

/// <summary>
/// For a symmetric positive definite A = L Lᵀ, holds W = L⁻¹. If A is a covariance, W turns correlated noise into
/// independent noise of unit variance. One instance serves any number of matrices up to its capacity.
/// </summary>
internal sealed class InverseFactor(int capacity)
{
    // A pivot that has lost this much of its diagonal entry is rounding error.
    private const double Degenerate = 1e-13;

    private readonly RowMatrix inverse = new(capacity, capacity);
    private readonly double[] column = new double[RowMatrix.Padded(capacity)];
    private int size;

    /// <summary>The natural logarithm of the determinant of A.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Factors the upper triangle of a matrix, which is overwritten. False if it is singular.</summary>
    public bool TryFactor(RowMatrix matrix, int order)
    {
        size = order;
        LogDeterminant = 0;
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < i; k++)
            {
                column[k] = -matrix[k][i];
            }

            var row = matrix[i];
            var diagonal = row[i];
            var from = i & -RowMatrix.Block;
            row[size..].Clear();
            matrix.Accumulate(column.AsSpan(0, i), row[from..RowMatrix.Padded(size)], 0, from);
            if (!(row[i] > Degenerate * diagonal))
            {
                return false;
            }

            LogDeterminant += Math.Log(row[i]);
            var scale = 1 / Math.Sqrt(row[i]);
            row[..i].Clear();
            Scale(row[i..size], scale);

            var w = inverse[i];
            w.Clear();
            w[i] = 1;
            inverse.Accumulate(column.AsSpan(0, i), w[..RowMatrix.Padded(i)]);
            Scale(w[..(i + 1)], scale);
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
        for (var i = 0; i < size; i++)
        {
            for (var k = i; k < size; k++)
            {
                column[k] = inverse[k][i];
            }

            result[i].Clear();
            inverse.Accumulate(column.AsSpan(i, size - i), result[i][..RowMatrix.Padded(size)], i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scale(Span<double> values, double factor)
    {
        var at = 0;
        for (; at + Vector<double>.Count <= values.Length; at += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref values[at]) * factor).StoreUnsafe(ref values[at]);
        }

        for (; at < values.Length; at++)
        {
            values[at] *= factor;
        }
    }
}
