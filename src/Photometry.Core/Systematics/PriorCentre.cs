using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>
/// The prior on the instrument's coefficients is centred on those that bring the filter's flux nearest to the fitted flux.
/// So where the data cannot decide, what the scene model knows of drift and focus stands.
/// </summary>
internal static class PriorCentre
{
    // The prior's width for the share of a variable neighbour's light that reaches the fitted flux.
    private const double NeighbourSpread = 0.05;

    /// <summary>Series in the fine bins, with unit priors, that the fitted flux may hold and that are not to be copied from it.</summary>
    public static List<double[]> Faults(IEnumerable<double[]> neighbours, PixelStep? step, double[] days) =>
        [.. neighbours.Select(light => Array.ConvertAll(light, flux => NeighbourSpread * flux)), .. step?.Shapes(days) ?? []];

    /// <param name="difference">The filter's flux less the fitted flux.</param>
    /// <param name="regressors">The instrument's series.</param>
    /// <param name="widths">Their priors' widths.</param>
    /// <param name="faults">See <see cref="Faults"/>.</param>
    /// <param name="noise">A bin's variance.</param>
    public static double[] Of(double[] difference, RowMatrix regressors, double[] widths, List<double[]> faults, double noise)
    {
        var terms = new RowMatrix(regressors.Rows + faults.Count, regressors.Columns);
        for (var row = 0; row < terms.Rows; row++)
        {
            Elementwise.Scale(row < widths.Length ? regressors[row] : faults[row - widths.Length], row < widths.Length ? widths[row] : 1, terms[row]);
        }

        var (normal, factor) = (new RowMatrix(terms.Rows, terms.Rows), new InverseFactor(terms.Rows));
        var (scores, solution) = (new double[normal.Stride], new double[normal.Stride]);
        terms.Project(difference, scores.AsSpan(0, terms.Rows));
        var misfit = 0.0;
        for (var pass = 0; pass < 3; pass++)
        {
            // What does not match is slow, so it does not average out over the bins: its whole sum of squares counts as one bin's noise.
            terms.Gram(terms.Rows, normal);
            for (var row = 0; row < normal.Rows; row++)
            {
                normal[row][row] += noise + misfit;
            }

            if (factor.TryFactor(normal, normal.Rows))
            {
                factor.Solve(scores, solution);
            }

            var missed = Array.ConvertAll(difference, value => -value);
            terms.Accumulate(solution.AsSpan(0, terms.Rows), missed);
            misfit = Elementwise.Dot<double>(missed, missed);
        }

        var coefficients = new double[widths.Length];
        Elementwise.Multiply<double>(widths, solution.AsSpan(0, widths.Length), coefficients);
        return coefficients;
    }
}
