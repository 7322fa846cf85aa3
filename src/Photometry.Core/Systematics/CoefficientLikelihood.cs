using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>The posterior mean and covariance of the instrument's coefficients.</summary>
internal sealed record Posterior(double[] Mean, RowMatrix Covariance);

/// <summary>What a series says of the instrument's coefficients and of those of the star's trend, which come last, before any prior.</summary>
internal sealed class CoefficientLikelihood
{
    // The sizes of a trend that are tried, each a third of the one before.
    private const int TrendSizes = 6;

    private readonly int terms;
    private readonly int regressors;
    private readonly RowMatrix information;
    private readonly double[] scores;

    /// <param name="whiteTerms">Each term's series, in a row, whitened by the covariance of all else.</param>
    /// <param name="whiteSeries">The data, whitened likewise.</param>
    public CoefficientLikelihood(RowMatrix whiteTerms, double[] whiteSeries)
    {
        (terms, regressors) = (whiteTerms.Rows, whiteTerms.Rows - CorrectionConstants.TrendTerms);
        (information, scores) = (new(terms, terms), new double[terms]);
        whiteTerms.Gram(terms, information);
        whiteTerms.Project(whiteSeries, scores);
    }

    /// <summary>Takes in a measurement from other data.</summary>
    public void Add(Measurement measurement)
    {
        var (factors, value) = measurement;
        Elementwise.AddScaled(factors, value, scores.AsSpan(0, regressors));
        for (var row = 0; row < regressors; row++)
        {
            Elementwise.AddScaled(factors, factors[row], information[row][..regressors]);
        }
    }

    /// <summary>
    /// The posterior, summed over the size of the instrument's effect and that of the star's trend. So a slope that the pixels could not cause stays
    /// the star's, one that they easily could is removed, and between the two the result moves smoothly and its error grows.
    /// </summary>
    /// <param name="largestTrend">The largest rms of a trend, in e-/s.</param>
    public Posterior? Marginal(double largestTrend)
    {
        var parts = new List<Hypothesis>();
        foreach (var (scale, probability) in CorrectionConstants.InstrumentScales)
        {
            parts.AddRange(Solve(scale, 0, probability * (1 - CorrectionConstants.TrendProbability)));
            for (var size = 0; size < TrendSizes; size++)
            {
                parts.AddRange(Solve(scale, largestTrend / Math.Pow(3, size), probability * CorrectionConstants.TrendProbability / TrendSizes));
            }
        }

        return Mixture(parts);
    }

    /// <summary>The posterior for a star that is known to have a trend of about this rms, in e-/s.</summary>
    public Posterior? GivenTrend(double trend) => Mixture([.. Solve(1, trend, 1)]);

    private Posterior? Mixture(List<Hypothesis> parts)
    {
        if (parts.Count == 0)
        {
            return null;
        }

        var best = parts.Max(part => part.LogProbability);
        var total = parts.Sum(part => Math.Exp(part.LogProbability - best));
        var (mean, covariance) = (new double[regressors], new RowMatrix(regressors, regressors));
        parts.ForEach(part => Elementwise.AddScaled<double>(part.Posterior.Mean, Math.Exp(part.LogProbability - best) / total, mean));
        foreach (var ((own, spread), logProbability) in parts)
        {
            var share = Math.Exp(logProbability - best) / total;
            for (var row = 0; row < regressors; row++)
            {
                Elementwise.AddScaled(spread[row][..regressors], share, covariance[row][..regressors]);
                Elementwise.AddScaledDifference(own, mean, share * (own[row] - mean[row]), covariance[row][..regressors]);
            }
        }

        return new(mean, covariance);
    }

    /// <summary>The result of normal priors of given widths; none if rounding makes the problem singular.</summary>
    private Hypothesis[] Solve(double instrument, double trend, double probability)
    {
        var (matrix, factor) = (new RowMatrix(terms, terms), new InverseFactor(terms));
        var (widths, scaled, solution) = (new double[matrix.Stride], new double[matrix.Stride], new double[matrix.Stride]);
        widths.AsSpan(0, regressors).Fill(instrument);
        widths.AsSpan(regressors..terms).Fill(trend);
        for (var row = 0; row < terms; row++)
        {
            Elementwise.Multiply(information[row], widths, matrix[row]);
            Elementwise.Scale(matrix[row], widths[row], matrix[row]);
            matrix[row][row] += 1;
            scaled[row] = widths[row] * scores[row];
        }

        if (!factor.TryFactor(matrix, terms))
        {
            return [];
        }

        factor.Solve(scaled, solution);
        factor.Invert(matrix);
        for (var row = 0; row < regressors; row++)
        {
            Elementwise.Scale(matrix[row], instrument * instrument, matrix[row]);
        }

        var logEvidence = (Elementwise.Dot<double>(scaled, solution) - factor.LogDeterminant) / 2;
        return [new(new(Array.ConvertAll(solution[..regressors], value => instrument * value), matrix), Math.Log(probability) + logEvidence)];
    }

    private sealed record Hypothesis(Posterior Posterior, double LogProbability);
}
