namespace Photometry.Core.Theory;

/// <summary>Solves the small symmetric systems of a Monte Carlo trial in place. Matrices are stored row after row.</summary>
internal static class Cholesky
{
    // A pivot this far below its diagonal entry would leave fewer than five good digits.
    private const double SmallestPivot = 1e-11;

    /// <summary>Replaces the lower triangle by its factor. False if the matrix is not safely positive definite.</summary>
    public static bool TryFactor(Span<double> matrix, int size)
    {
        for (var j = 0; j < size; j++)
        {
            for (var k = 0; k <= j; k++)
            {
                var rest = matrix[(j * size) + k];
                for (var l = 0; l < k; l++)
                {
                    rest -= matrix[(j * size) + l] * matrix[(k * size) + l];
                }

                if (k == j && !(rest > SmallestPivot * Math.Abs(matrix[(j * size) + j])))
                {
                    return false;
                }

                matrix[(j * size) + k] = k == j ? Math.Sqrt(rest) : rest / matrix[(k * size) + k];
            }
        }

        return true;
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        var size = vector.Length;
        for (var j = 0; j < size; j++)
        {
            for (var k = 0; k < j; k++)
            {
                vector[j] -= factor[(j * size) + k] * vector[k];
            }

            vector[j] /= factor[(j * size) + j];
        }

        for (var j = size - 1; j >= 0; j--)
        {
            for (var k = j + 1; k < size; k++)
            {
                vector[j] -= factor[(k * size) + j] * vector[k];
            }

            vector[j] /= factor[(j * size) + j];
        }
    }

    /// <summary>The inverse, or null if the matrix is not safely positive definite.</summary>
    public static double[]? Invert(ReadOnlySpan<double> matrix, int size)
    {
        double[] factor = matrix.ToArray(), inverse = new double[matrix.Length];
        if (!TryFactor(factor, size))
        {
            return null;
        }

        for (var j = 0; j < size; j++)
        {
            inverse[(j * size) + j] = 1;
            Solve(factor, inverse.AsSpan(j * size, size));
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
