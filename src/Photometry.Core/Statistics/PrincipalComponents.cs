using Photometry.Core.Algebra;

namespace Photometry.Core.Statistics;

/// <summary>The leading principal components of a matrix's rows, by power iteration: a few are wanted, and a full SVD costs many times more.</summary>
internal static class PrincipalComponents
{
    // Components of nearly equal size stay mixed after so few, which does not matter: only the space that they span is used.
    private const int Iterations = 6;

    /// <summary>The largest sum of squares that noise of variance 1 gives a component (Marchenko and Pastur 1967).</summary>
    public static double NoiseEdge(int rows, int columns) => Math.Pow(Math.Sqrt(rows) + Math.Sqrt(columns), 2);

    /// <summary>Each component as a padded unit vector, with the rows' sum of squares along it; the largest first.</summary>
    /// <param name="samples">One in each row, about their mean. What each component explains is taken out of them.</param>
    /// <param name="leastSquares">The search ends at a component with no greater sum of squares.</param>
    /// <param name="most">Or at this many.</param>
    public static List<(double[] Direction, double Squares)> Of(RowMatrix samples, double leastSquares, int most)
    {
        var components = new List<(double[] Direction, double Squares)>();
        var scores = new double[samples.Rows];
        while (components.Count < Math.Min(most, samples.Rows))
        {
            var direction = samples[Enumerable.Range(0, samples.Rows).MaxBy(row => Elementwise.Dot(samples[row], samples[row]))].ToArray();
            for (var iteration = 0; iteration < Iterations; iteration++)
            {
                samples.Project(direction, scores);
                Array.Clear(direction);
                samples.Accumulate(scores, direction);
                Elementwise.Scale(direction, 1 / Math.Sqrt(Elementwise.Dot(direction, direction)), direction);
            }

            samples.Project(direction, scores);
            var squares = Elementwise.Dot(scores, scores);
            if (!(squares > leastSquares))
            {
                break;
            }

            components.Add((direction, squares));
            for (var row = 0; row < samples.Rows; row++)
            {
                Elementwise.AddScaled(direction, -scores[row], samples[row]);
            }
        }

        return components;
    }
}
