namespace Photometry.Core.Theory;

/// <summary>How a solver fared against the bounds.</summary>
public enum Verdict
{
    /// <summary>Every parameter's bias and variance lie within the bounds, up to Monte Carlo error.</summary>
    Passed,

    /// <summary>One of them lies outside, or the solver gave no estimate for some frames.</summary>
    Failed,

    /// <summary>The theorem does not apply here: see <see cref="EstimatorBounds.UndefinedTrials"/>.</summary>
    Inconclusive,
}

/// <summary>One parameter's measured bias and variance, in that parameter's unit.</summary>
/// <param name="Bias">The mean of the estimate less the truth.</param>
/// <param name="BiasError">Its Monte Carlo error.</param>
/// <param name="BiasLimit">The largest bias that passes: its bound, with the allowance for Monte Carlo error and the tolerance.</param>
/// <param name="Variance">The estimate's variance.</param>
/// <param name="VarianceError">Its Monte Carlo error.</param>
/// <param name="VarianceIsWithin">Whether the variance lies in its interval.</param>
public readonly record struct ParameterCheck(double Bias, double BiasError, double BiasLimit, double Variance, double VarianceError, bool VarianceIsWithin)
{
    /// <summary>Whether the bias obeys its bound.</summary>
    public bool BiasIsWithin => Math.Abs(Bias) <= BiasLimit;
}

/// <summary>Tests a solver against the bounds of the cost that it claims to minimise.</summary>
public sealed class SolverValidation
{
    /// <summary>The fewest trials whose own scatter says well enough how large the Monte Carlo error is.</summary>
    public const int FewestTrials = 100;

    // Standard errors allowed. A right solver that sits on a bound oversteps it by this much once in 30,000 times.
    private const double Allowance = 4;

    private SolverValidation(Verdict verdict, ParameterCheck[] parameters, long failedTrials)
    {
        Verdict = verdict;
        Parameters = parameters;
        FailedTrials = failedTrials;
    }

    /// <summary>The outcome over all parameters.</summary>
    public Verdict Verdict { get; }

    /// <summary>What was measured of each parameter, in the cost's order.</summary>
    public IReadOnlyList<ParameterCheck> Parameters { get; }

    /// <summary>Trials in which the solver gave no finite estimate.</summary>
    public long FailedTrials { get; }

    /// <summary>Runs a solver on fresh frames, independent of those that gave the bounds even under the same seed.</summary>
    /// <param name="solver">The estimator on trial.</param>
    /// <param name="bounds">What it should obey.</param>
    /// <param name="run">The trials; at least <see cref="FewestTrials"/>.</param>
    /// <param name="tolerance">
    /// The error that is allowed in the bias and in the scatter, as a fraction of the nominal standard deviation. It leaves room for
    /// a solver's stopping rule, which the measurement is sharp enough to see.
    /// </param>
    /// <exception cref="ArgumentException">There are too few trials, or the tolerance is negative.</exception>
    public static SolverValidation Of(Estimator solver, EstimatorBounds bounds, MonteCarlo run, double tolerance = 1e-3)
    {
        Require.That(run.Trials >= FewestTrials, $"A verdict needs at least {FewestTrials} trials, not {run.Trials}.");
        Require.That(tolerance >= 0, $"The tolerance must be 0 or more, not {tolerance}.");
        var series = bounds.Series;
        var moments = run.Run(series.MeanCounts, series: 2, 2 * series.Centre.Length, () => NewTrial(solver, series));
        ParameterCheck[] checks = [.. bounds.Parameters.Select((bound, j) => Check(series, j, bound, moments[2 * j], moments[(2 * j) + 1], tolerance))];
        var failed = run.Trials - moments.Min(moment => moment.Count);
        var verdict = bounds.UndefinedTrials > 0 ? Verdict.Inconclusive
            : failed == 0 && checks.All(check => check.BiasIsWithin && check.VarianceIsWithin) ? Verdict.Passed
            : Verdict.Failed;
        return new(verdict, checks, failed);
    }

    private static ParameterCheck Check(Expansion series, int j, ParameterBounds bound, SampleMoments rest, SampleMoments spread, double tolerance)
    {
        var bias = series.Centre[j] - series.Truth[j] + series.MeanQuadratic[j] + rest.Mean;
        var excess = (2 * series.MeanProduct[j]) + spread.Mean - (rest.Mean * rest.Mean);

        // A few outliers inflate the measured errors as much as the moments, and would pass unnoticed. So no more
        // is allowed than the plain errors of a solver that obeys the bounds.
        var most = bound.NominalVariance + bound.HalfWidth;
        var biasError = double.Hypot(Math.Min(rest.MeanError, Math.Sqrt(most / rest.Count)), bound.BiasBoundError);
        var excessError = double.Hypot(Math.Min(spread.MeanError, most * Math.Sqrt(2.0 / spread.Count)), bound.HalfWidthError);
        return new(
            bias,
            rest.MeanError,
            bound.BiasBound + (Allowance * biasError) + (tolerance * Math.Sqrt(bound.NominalVariance)),
            bound.NominalVariance + excess,
            spread.MeanError,
            Math.Abs(excess) <= bound.HalfWidth + (Allowance * excessError) + (2 * tolerance * bound.NominalVariance));
    }

    // With the estimate written τ(Ī) + L + r, the variance is that of L, plus twice the mean of Lr, plus the variance of r.
    // Taking Q from r and adding back its exact means changes no expectation, whatever the solver; it only removes noise.
    private static MonteCarlo.Trial NewTrial(Estimator solver, Expansion series)
    {
        var terms = new Expansion.Terms(series);
        var estimate = new double[series.Centre.Length];
        return (counts, quantities) =>
        {
            terms.Load(counts);
            MonteCarlo.Estimate(solver, counts, estimate);
            for (var j = 0; j < estimate.Length; j++)
            {
                var remainder = estimate[j] - series.Centre[j] - terms.Linear[j];
                var rest = remainder - terms.Quadratic[j];
                var centred = remainder - series.MeanQuadratic[j];
                quantities[2 * j] = rest;
                quantities[(2 * j) + 1] = (2 * terms.Linear[j] * rest) + (centred * centred);
            }
        };
    }
}
