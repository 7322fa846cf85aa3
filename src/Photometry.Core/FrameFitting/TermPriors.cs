using Photometry.Core.Algebra;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Gives each term a prior as wide as it is seen to move, by maximising the frames' marginal likelihood one term at a time
/// (Tipping and Faul's scheme). Flux and sky are left free, so nothing that they do can widen or narrow a prior.
/// </summary>
internal static class TermPriors
{
    private const int Sweeps = 4;

    // A prior's variance is at least this share of the term's own noise, which costs the flux nothing measurable.
    private const double LeastShare = 0.01;

    // An inactive term moves so little, and bears so little on the flux, that the flux's variance gains under 0.2% from ignoring it.
    private const double QuietShare = 0.15;
    private const double SlightVarianceShare = 0.01;

    /// <param name="information">The Fisher matrix of a usual frame, as an upper triangle. Flux and sky must be separable.</param>
    /// <param name="moments">The mean product of each two terms' scores, as an upper triangle.</param>
    /// <returns>Each term's inverse variance, padded.</returns>
    public static double[] Estimate(RowMatrix information, RowMatrix moments)
    {
        var count = information.Rows;
        var precisions = new double[information.Stride];
        for (var term = 0; term < count; term++)
        {
            // A term without a template is held at zero.
            precisions[term] = term < Term.SlopeX ? 0 : information[term][term] > 0 ? (information[term][term] / LeastShare) + Term.LeastPrecision(term) : 1e30;
            for (var other = 0; other < term; other++)
            {
                moments[term][other] = moments[other][term];
            }
        }

        var normal = new RowMatrix(count, count);
        var covariance = new RowMatrix(count, count);
        var factor = new InverseFactor(count);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            for (var term = 0; term < count; term++)
            {
                information[term].CopyTo(normal[term]);
                normal[term][term] += precisions[term];
            }

            if (!factor.TryFactor(normal, count))
            {
                break;
            }

            // The instrument's terms come first, and so have first claim on what a neighbour could also explain.
            factor.Invert(covariance);
            for (var term = Term.SlopeX; term < count; term++)
            {
                Update(term, covariance, moments, precisions);
            }
        }

        return precisions;
    }

    /// <summary>
    /// Makes inactive each term that is hardly seen to move and hardly bears on the flux, such as a quiet star across the
    /// stamp. It then costs no time until a frame shows it jumping.
    /// </summary>
    /// <param name="fit">A fit with the learned priors.</param>
    /// <param name="precisions">Those priors, to be narrowed.</param>
    public static void Deactivate(LinearFit fit, double[] precisions)
    {
        var flux = fit.Covariance[Term.Flux];
        for (var term = Term.SlopeX; term < fit.Covariance.Rows; term++)
        {
            // The share of the flux's variance that leaving the term free would add.
            var inverseShrinkage = fit.InverseShrinkage[term];
            var variance = fit.Covariance[term][term];
            var varianceShare = flux[term] * flux[term] * inverseShrinkage / (flux[Term.Flux] * variance);
            if (inverseShrinkage > 1 / QuietShare && varianceShare < SlightVarianceShare)
            {
                precisions[term] = 1e6 / (variance * inverseShrinkage);
            }
        }
    }

    private static void Update(int term, RowMatrix covariance, RowMatrix moments, double[] precisions)
    {
        Span<double> row = stackalloc double[covariance.Stride], product = stackalloc double[covariance.Stride];
        covariance[term].CopyTo(row);
        var measured = 1 - (precisions[term] * row[term]);
        if (!(measured > 1e-9))
        {
            return;
        }

        // The mean square of the term's estimate without its prior, less the part that is noise.
        moments.Project(row, product[..moments.Rows]);
        var noise = row[term] / measured;
        var variance = Math.Max((Elementwise.Dot(row, product) / (measured * measured)) - noise, LeastShare * noise);
        var precision = Math.Max(1 / variance, Term.LeastPrecision(term));

        var step = (precisions[term] - precision) / (measured + (precision * row[term]));
        precisions[term] = precision;
        for (var other = 0; other < covariance.Rows; other++)
        {
            Elementwise.AddScaled(row, step * row[other], covariance[other]);
        }
    }
}
