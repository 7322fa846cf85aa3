using Photometry.Core.Statistics;

namespace Photometry.Core.Theory;

/// <summary>The theory's small symmetric matrices, which are stored row after row.</summary>
internal static class SymmetricMatrix
{
    /// <summary>Readies <paramref name="equations"/> to solve with a matrix. False if it is not safely positive definite.</summary>
    public static bool TryFactor(this NormalEquations equations, ReadOnlySpan<double> matrix, int size)
    {
        for (var j = 0; j < size; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                equations[j, k] = matrix[(j * size) + k];
            }
        }

        return equations.Factor() == size;
    }

    /// <summary>The inverse, or null if the matrix is not safely positive definite.</summary>
    public static double[]? Invert(ReadOnlySpan<double> matrix, int size)
    {
        var equations = new NormalEquations(size);
        var inverse = new double[matrix.Length];
        if (!equations.TryFactor(matrix, size))
        {
            return null;
        }

        for (var j = 0; j < size; j++)
        {
            inverse[(j * size) + j] = 1;
            equations.Solve(inverse.AsSpan(j * size, size));
        }

        return inverse;
    }

    /// <summary>A copy with two indices, as the public API gives matrices.</summary>
    public static double[,] Square(double[] matrix, int size)
    {
        var square = new double[size, size];
        Buffer.BlockCopy(matrix, 0, square, 0, matrix.Length * sizeof(double));
        return square;
    }
}
