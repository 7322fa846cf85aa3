using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// Models a series as y = A b + T c + f + noise: the instrument's series A, whose coefficients have unit priors, the star's slow trend T c, and its
/// other variation f. That is a Gaussian process, whose covariance is estimated with the trend left free. It has three parts: a stationary one,
/// a random walk that moves only where it must, as on the flanks of an eclipse, and outliers.
/// </summary>
internal sealed class StellarProcess
{
    // A bin whose squared miss is over this many variances gets the rest as noise of its own.
    private const double OutlierVariances = 6;

    // The walk may move only where the series' squared change is over so many times its median, plus so many variances of the instrument's prior.
    private const double UsualChanges = 6;
    private const double InstrumentVariances = 9;

    // A step of the walk shrinks at each update, unless its χ² is above this. So most come to nothing.
    private const double StepChiSquare = 2;

    // The first guess gives the spectrum this share of the series' power, and less the more that comes from a few large changes.
    private const double StationaryShare = 0.4;

    private readonly int[] cells;
    private readonly int count;
    private readonly double[] series;
    private readonly double[] variances;

    // A variance that leaves a term free.
    private readonly double unlimited;

    // The rows of Aᵀ, then of Tᵀ.
    private readonly RowMatrix terms;
    private readonly RowMatrix matrix;
    private readonly InverseFactor factor;

    // Each bin's variance as an outlier, and that of the walk's step to it.
    private readonly double[] outliers;
    private readonly double[] steps;

    /// <param name="grid">The data's bins.</param>
    /// <param name="series">y, about its mean and padded.</param>
    /// <param name="variances">Each datum's noise.</param>
    /// <param name="regressors">Aᵀ.</param>
    public StellarProcess(CoarseGrid grid, double[] series, double[] variances, RowMatrix regressors)
    {
        (cells, this.series, this.variances, count) = (grid.Cells, series, variances, grid.Count);
        unlimited = 100 * (Robust.Median(variances) + (Elementwise.Dot<double>(series, series) / count));
        (matrix, factor, outliers, steps) = (new(count, count), new(count), new double[count], new double[count]);

        var trend = TrendShapes(cells);
        terms = new(regressors.Rows + trend.Length, count);
        for (var row = 0; row < terms.Rows; row++)
        {
            (row < regressors.Rows ? regressors[row] : trend[row - regressors.Rows]).CopyTo(terms[row]);
        }

        var level = (double[])series.Clone();
        terms.Accumulate(Array.ConvertAll(new LeastSquares(trend).Solve(series), size => -size), level, regressors.Rows);
        var changes = SquaredChanges(grid, level);
        var steadiness = Robust.SigmaPerMad * Robust.SigmaPerMad * Robust.Median(changes) / Moments.Mean(Array.FindAll(changes, double.IsFinite));
        Spectrum = new(cells, level, StationaryShare * (steadiness < 1 ? steadiness : 1), Robust.Median(variances));

        changes = SquaredChanges(grid, series);
        var usual = UsualChanges * Robust.Median(changes);
        for (var i = 1; i < count; i++)
        {
            var excess = changes[i] - usual;
            for (var row = 0; row < regressors.Rows; row++)
            {
                var change = regressors[row][i] - regressors[row][i - 1];
                excess -= InstrumentVariances * change * change;
            }

            // Across a gap the instrument jumps, and the star is taken not to.
            steps[i] = excess > 0 ? excess : 0;
        }
    }

    public StellarSpectrum Spectrum { get; }

    /// <summary>Estimates the covariance of f, and gives what the series then says of b and c. Null if rounding makes the problem singular.</summary>
    public CoefficientLikelihood? Fit()
    {
        var (ofTerms, weighted) = (CovarianceOfTerms(), new double[series.Length]);
        for (var update = 0; update < CorrectionConstants.StarUpdates; update++)
        {
            ofTerms.CopyTo(matrix);
            if (!TryAddStarAndFactor())
            {
                return null;
            }

            factor.Solve(series, weighted);
            factor.Invert(matrix);
            Spectrum.Update(matrix, weighted);
            UpdateOutliers(weighted);
            UpdateSteps(weighted);
        }

        matrix.Clear();
        if (!TryAddStarAndFactor())
        {
            return null;
        }

        var white = new RowMatrix(terms.Rows, count);
        for (var row = 0; row < terms.Rows; row++)
        {
            factor.Whiten(terms[row], white[row]);
        }

        factor.Whiten(series, weighted);
        return new(white, weighted);
    }

    /// <summary>Legendre polynomials about their means, padded. The first has an rms of 1.</summary>
    private static double[][] TrendShapes(int[] cells)
    {
        var shapes = new double[CorrectionConstants.TrendTerms][];
        for (var degree = 1; degree <= shapes.Length; degree++)
        {
            var shape = shapes[degree - 1] = new double[RowMatrix.Padded(cells.Length)];
            for (var i = 0; i < cells.Length; i++)
            {
                var x = (2.0 * cells[i] / cells[^1]) - 1;
                var before = 1.0;
                shape[i] = x;
                for (var n = 2; n <= degree; n++)
                {
                    (before, shape[i]) = (shape[i], ((((2 * n) - 1) * x * shape[i]) - ((n - 1) * before)) / n);
                }
            }

            Moments.Centre(shape.AsSpan(0, cells.Length));
            var size = Math.Sqrt(Elementwise.Dot<double>(shape, shape) / cells.Length);
            Elementwise.Scale<double>(shape, Math.Pow(CorrectionConstants.TrendDecline, degree - 1) / size, shape);
        }

        return shapes;
    }

    /// <summary>Each value's squared change from the one before; NaN after a gap.</summary>
    private static double[] SquaredChanges(CoarseGrid grid, double[] values)
    {
        var changes = new double[grid.Count];
        for (var i = 0; i < changes.Length; i++)
        {
            changes[i] = grid.AfterGap[i] ? double.NaN : Math.Pow(values[i] - values[i - 1], 2);
        }

        return changes;
    }

    /// <summary>The upper triangle of A Aᵀ, with a free trend.</summary>
    private RowMatrix CovarianceOfTerms()
    {
        var (scaled, covariance) = (new RowMatrix(terms.Rows, count), new RowMatrix(count, count));
        for (var row = 0; row < terms.Rows; row++)
        {
            Elementwise.Scale(terms[row], row < terms.Rows - CorrectionConstants.TrendTerms ? 1 : Math.Sqrt(unlimited), scaled[row]);
        }

        scaled.AddOuterProducts(scaled.Rows, covariance);
        return covariance;
    }

    /// <summary>Adds the covariance of f, the noise and a free constant to the matrix.</summary>
    private bool TryAddStarAndFactor()
    {
        var autocovariance = Spectrum.Autocovariance();
        var common = unlimited;
        for (var i = 0; i < count; i++)
        {
            var row = matrix[i];
            common += steps[i];
            for (var j = i; j < count; j++)
            {
                row[j] += common + autocovariance[cells[j] - cells[i]];
            }

            row[i] += variances[i] + outliers[i] + (1e-11 * row[i]);
        }

        return factor.TryFactor(matrix, count);
    }

    /// <summary>The matrix must hold C⁻¹, and <paramref name="weighted"/> C⁻¹y.</summary>
    private void UpdateOutliers(double[] weighted)
    {
        for (var i = 0; i < count; i++)
        {
            var miss = weighted[i] / matrix[i][i];
            outliers[i] = Math.Max((miss * miss) - (OutlierVariances * ((1 / matrix[i][i]) - outliers[i])), 0);
        }
    }

    /// <summary>MacKay's update, as for the spectrum, but smoothed over neighbouring times.</summary>
    private void UpdateSteps(double[] weighted)
    {
        var (seen, expected) = (new double[count], new double[count]);
        double score = 0, information = 0;
        for (var i = count - 1; i > 0; i--)
        {
            score += weighted[i];
            information += (2 * Elementwise.Sum<double>(matrix[i][i..count])) - matrix[i][i];
            (seen[i], expected[i]) = (steps[i] * score * steps[i] * score, steps[i] * information);
        }

        for (var i = 1; i < count; i++)
        {
            double numerator = 0, denominator = 1e-12;
            for (var near = Math.Max(i - 2, 1); steps[i] > 0 && near < Math.Min(i + 3, count); near++)
            {
                var weight = Math.Exp(-0.5 * (cells[near] - cells[i]) * (cells[near] - cells[i]));
                numerator += weight * seen[near];
                denominator += weight * StepChiSquare * Math.Max(expected[near], 0);
            }

            steps[i] = numerator / denominator;
        }
    }
}
