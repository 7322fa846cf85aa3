using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>
/// The prior on the instrument's coefficients, b = centre + S u, where u has unit priors. It is centred on the coefficients that bring the filter's
/// flux nearest to the fitted flux, so that where the data cannot decide, what the scene model knows of drift and focus stands.
/// A variable neighbour may leak into either flux. That gives two centres: the prior lies between them, and S stretches it to cover both.
/// </summary>
internal sealed class CoefficientPrior
{
    // The prior's width for the share of a variable neighbour's light by which the two fluxes differ.
    private const double NeighbourSpread = 0.3;

    // The width that is added along the line between the centres, over their distance.
    private const double BetweenSpread = 0.7;

    // S = 1 + stretch × between × betweenᵀ.
    private readonly double[] between;
    private readonly double stretch;

    /// <param name="difference">The filter's flux less the fitted flux.</param>
    /// <param name="regressors">The instrument's series.</param>
    /// <param name="widths">Their priors' widths for that difference.</param>
    /// <param name="faults">Series with unit priors that the fitted flux may hold, and that are not to be copied from it.</param>
    /// <param name="neighbours">Each variable neighbour's flux.</param>
    /// <param name="noise">A bin's variance.</param>
    public CoefficientPrior(double[] difference, RowMatrix regressors, double[] widths, List<double[]> faults, List<double[]> neighbours, double noise)
    {
        Centre = Match(difference, regressors, widths, faults, noise);
        between = new double[widths.Length];
        if (neighbours.Count > 0)
        {
            var leaks = neighbours.ConvertAll(light => Array.ConvertAll(light, flux => NeighbourSpread * flux));
            Elementwise.AddScaledDifference<double>(Match(difference, regressors, widths, [.. faults, .. leaks], noise), Centre, 1, between);
            Elementwise.AddScaled<double>(between, 0.5, Centre);
        }

        stretch = BetweenSpread * BetweenSpread / (1 + Math.Sqrt(1 + (BetweenSpread * BetweenSpread * Elementwise.Dot<double>(between, between))));
    }

    public double[] Centre { get; }

    /// <summary>Multiplies a matrix by S from the left, in place. That turns the regressors of b into those of u.</summary>
    public void Stretch(RowMatrix matrix)
    {
        var sum = new double[matrix.Stride];
        matrix.Accumulate(between, sum);
        for (var row = 0; row < between.Length; row++)
        {
            Elementwise.AddScaled(sum, stretch * between[row], matrix[row]);
        }
    }

    /// <summary>Turns a measurement of b into one of u.</summary>
    public Measurement OfUnits(Measurement measurement) =>
        new(Stretched(measurement.Factors), measurement.Value - Elementwise.Dot<double>(measurement.Factors, Centre));

    /// <summary>Turns the posterior of u into that of b.</summary>
    public Posterior OfCoefficients(Posterior units)
    {
        var (mean, covariance) = (Stretched(units.Mean), new RowMatrix(between.Length, between.Length));
        Elementwise.AddScaled<double>(Centre, 1, mean);
        for (var row = 0; row < between.Length; row++)
        {
            Stretched(units.Covariance[row][..between.Length]).CopyTo(covariance[row]);
        }

        Stretch(covariance);
        return new(mean, covariance);
    }

    private static double[] Match(double[] difference, RowMatrix regressors, double[] widths, List<double[]> faults, double noise)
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

    private double[] Stretched(ReadOnlySpan<double> vector)
    {
        var stretched = vector.ToArray();
        Elementwise.AddScaled<double>(between, stretch * Elementwise.Dot(between, vector), stretched);
        return stretched;
    }
}
