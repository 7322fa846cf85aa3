namespace Photometry.Core.Prf;

/// <summary>Cubic B-spline interpolation of a square table, mirrored at its edges.</summary>
internal static class CubicSpline
{
    /// <summary>The coefficients added to each axis: one before the table and two after.</summary>
    public const int Padding = 3;

    /// <summary>The coefficients of the spline that passes through every sample.</summary>
    public static double[] PaddedCoefficients(ReadOnlySpan<double> samples, int size)
    {
        var stride = size + Padding;
        var table = new double[stride * stride];
        for (var row = 0; row < size; row++)
        {
            samples.Slice(row * size, size).CopyTo(table.AsSpan(((row + 1) * stride) + 1));
        }

        SolveLines(table, size, along: stride, between: 1);
        SolveLines(table, size, along: 1, between: stride);
        return table;
    }

    /// <summary>The weights of the coefficients at −1, 0, 1 and 2 for a point a fraction <paramref name="t"/> past sample 0.</summary>
    public static (double W0, double W1, double W2, double W3) Weights(double t)
    {
        var u = 1 - t;
        return (u * u * u / 6, (4 - (3 * t * t * (1 + u))) / 6, (4 - (3 * u * u * (1 + t))) / 6, t * t * t / 6);
    }

    // Solves (c[i−1] + 4 c[i] + c[i+1]) / 6 = sample[i] with c[−1] = c[1] at both ends, by tridiagonal elimination.
    // All lines advance together, so that no step waits for the one before it.
    private static void SolveLines(double[] table, int size, int along, int between)
    {
        var span = (size + Padding) * between;
        var upper = new double[size];
        for (var i = 0; i < size; i++)
        {
            double lower = i == 0 ? 0 : i == size - 1 ? 2 : 1;
            var pivot = 1 / (4 - (i == 0 ? 0 : lower * upper[i - 1]));
            upper[i] = (i == 0 ? 2 : 1) * pivot;
            for (int at = (i + 1) * along, end = at + span; at < end; at += between)
            {
                table[at] = ((6 * table[at]) - (lower * table[at - along])) * pivot;
            }
        }

        for (var i = size - 2; i >= 0; i--)
        {
            for (int at = (i + 1) * along, end = at + span; at < end; at += between)
            {
                table[at] -= upper[i] * table[at + along];
            }
        }

        for (var at = 0; at < span; at += between)
        {
            table[at] = table[at + (2 * along)];
            table[at + ((size + 1) * along)] = table[at + ((size - 1) * along)];
            table[at + ((size + 2) * along)] = table[at + ((size - 2) * along)];
        }
    }
}
