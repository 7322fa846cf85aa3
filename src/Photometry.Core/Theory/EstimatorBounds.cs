namespace Photometry.Core.Theory;

/// <summary>What the theorem says of one parameter's estimate, in that parameter's unit.</summary>
/// <param name="BiasBound">ε′: the bias is no larger than this, of either sign.</param>
/// <param name="BiasBoundError">The Monte Carlo error of ε′.</param>
/// <param name="NominalVariance">σ²: the variance of the estimator's linear part. Exact.</param>
/// <param name="HalfWidth">β: the variance lies within this of σ².</param>
/// <param name="HalfWidthError">The Monte Carlo error of β.</param>
public readonly record struct ParameterBounds(double BiasBound, double BiasBoundError, double NominalVariance, double HalfWidth, double HalfWidthError);

/// <summary>
/// Bounds on the bias and variance of the estimator that minimises a <see cref="Cost"/>, for independent Poisson counts:
/// the main theorem of Vicuña et al., "Optimal photometry of point sources".
/// </summary>
public sealed class EstimatorBounds
{
    // The maximum over t is taken at 0 and at this many equal steps up to 1. The means are smooth and nearly monotonic in t.
    private const int Steps = 4;

    // For each step and parameter: e − Q, L (e − Q) and e².
    private const int Quantities = 3;

    private EstimatorBounds(Expansion series, MonteCarlo run)
    {
        var p = series.Centre.Length;
        var moments = run.Run(series.MeanCounts, series: 1, (Steps + 1) * p * Quantities, () => NewTrial(series));
        Series = series;
        Parameters = [.. Enumerable.Range(0, p).Select(j => Bound(series, j, moments.Chunk(Quantities).Where((_, at) => at % p == j).ToList()))];
        UndefinedTrials = run.Trials - moments.Min(moment => moment.Count);
    }

    /// <summary>The bounds for each parameter, in the cost's order.</summary>
    public IReadOnlyList<ParameterBounds> Parameters { get; }

    /// <summary>A copy of τ′ K τ′ᵀ, whose diagonal holds the nominal variances.</summary>
    public double[,] NominalCovariance => SymmetricMatrix.Square(Series.Covariance, Parameters.Count);

    /// <summary>
    /// Trials in which the cost had no smooth minimum, as with an empty pixel under SWLS. They are left out. The theorem
    /// assumes that there are none, so unless this is 0 the bounds are not guaranteed.
    /// </summary>
    public long UndefinedTrials { get; }

    internal Expansion Series { get; }

    /// <summary>Bounds an estimator of flux and background on the given pixels.</summary>
    /// <exception cref="ArgumentException">The sizes do not fit the cost, or it has no smooth minimum at the mean counts.</exception>
    public static EstimatorBounds Of(Cost cost, PixelSet pixels, MonteCarlo run) => Of(cost, pixels.MeanCounts, [pixels.Flux, pixels.Background], run);

    /// <summary>Bounds an estimator of any number of parameters.</summary>
    /// <param name="cost">What the estimator minimises.</param>
    /// <param name="meanCounts">Each pixel's true mean. They need not follow the cost's model; a misfit shows as bias.</param>
    /// <param name="truth">The true parameters.</param>
    /// <param name="run">The trials over which the Taylor remainder is averaged.</param>
    /// <exception cref="ArgumentException">The sizes do not fit the cost, or it has no smooth minimum at the mean counts.</exception>
    public static EstimatorBounds Of(Cost cost, ReadOnlySpan<double> meanCounts, ReadOnlySpan<double> truth, MonteCarlo run) =>
        new(new(cost, meanCounts, truth), run);

    private static MonteCarlo.Trial NewTrial(Expansion series)
    {
        var terms = new Expansion.Terms(series);
        var remainder = new double[series.Centre.Length];
        return (counts, quantities) =>
        {
            terms.Load(counts);
            terms.Quadratic.CopyTo(remainder, 0);
            for (int step = 0, at = 0; step <= Steps; step++)
            {
                if (step > 0)
                {
                    terms.Remainder((double)step / Steps, remainder);
                }

                for (var j = 0; j < remainder.Length; j++)
                {
                    var excess = remainder[j] - terms.Quadratic[j];
                    quantities[at++] = excess;
                    quantities[at++] = terms.Linear[j] * excess;
                    quantities[at++] = remainder[j] * remainder[j];
                }
            }
        };
    }

    private static ParameterBounds Bound(Expansion series, int j, List<SampleMoments[]> steps)
    {
        // Enumerable.Max would pass over a NaN.
        double Largest(Func<SampleMoments[], double> of) => steps.Select(of).Aggregate(Math.Max);
        double Error(int quantity) => Largest(step => step[quantity].MeanError);
        return new(
            Math.Abs(series.Centre[j] - series.Truth[j]) + Largest(step => Math.Abs(series.MeanQuadratic[j] + step[0].Mean)),
            Error(0),
            series.Covariance[(j * series.Centre.Length) + j],
            Largest(step => step[2].Mean) + (2 * Largest(step => Math.Abs(series.MeanProduct[j] + step[1].Mean))),
            double.Hypot(Error(2), 2 * Error(1)));
    }
}
