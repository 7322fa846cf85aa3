namespace Photometry.Core.Statistics;

/// <summary>
/// A weighted least-squares problem of a few unknowns, solved without allocation. An unknown that the data cannot tell
/// from the ones before it is set to zero.
/// </summary>
internal sealed class NormalEquations(int size)
{
    private const double Degenerate = 1e-11;

    // The lower triangle, row after row at full width. Factor turns it into L of L D Lᵀ, with 1 / D on the diagonal.
    private readonly double[] matrix = new double[size * size];

    /// <summary>An entry of the matrix, with <paramref name="column"/> at most <paramref name="row"/>.</summary>
    public ref double this[int row, int column] => ref matrix[(row * size) + column];

    public void Clear() => Array.Clear(matrix);

    /// <summary>Adds one datum, given the model's derivative there by each unknown.</summary>
    public void Add(ReadOnlySpan<double> derivatives, double weight)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                this[i, j] += weight * derivatives[i] * derivatives[j];
            }
        }
    }

    /// <summary>Readies the matrix for <see cref="Solve"/>, and returns the number of leading unknowns that are determined.</summary>
    public int Factor()
    {
        var determined = size;
        for (var j = 0; j < size; j++)
        {
            var pivot = this[j, j];
            for (var k = 0; k < j; k++)
            {
                var unscaled = this[j, k];
                for (var i = j + 1; i < size; i++)
                {
                    this[i, j] -= this[i, k] * unscaled * this[k, k];
                }

                this[j, k] = unscaled * this[k, k];
                pivot -= this[j, k] * unscaled;
            }

            var sound = pivot > Degenerate * this[j, j];
            this[j, j] = sound ? 1 / pivot : 0;
            determined = sound ? determined : Math.Min(determined, j);
        }

        return determined;
    }

    /// <summary>Turns the right-hand side into the solution.</summary>
    public void Solve(Span<double> vector)
    {
        for (var i = 1; i < size; i++)
        {
            for (var k = 0; k < i; k++)
            {
                vector[i] -= this[i, k] * vector[k];
            }
        }

        for (var i = size - 1; i >= 0; i--)
        {
            vector[i] *= this[i, i];
            for (var k = i + 1; k < size; k++)
            {
                vector[i] -= this[k, i] * vector[k];
            }
        }
    }
}
