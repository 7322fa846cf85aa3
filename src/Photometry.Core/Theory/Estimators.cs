using Photometry.Core.Estimation;

namespace Photometry.Core.Theory;

/// <summary>Estimates parameters from one frame. A Monte Carlo run calls it from several threads at once.</summary>
/// <param name="counts">Each pixel's electrons.</param>
/// <param name="estimate">Receives the parameters: flux, background, then any others.</param>
/// <returns>False if there is no estimate for these counts.</returns>
public delegate bool Estimator(ReadOnlySpan<double> counts, Span<double> estimate);

/// <summary>The pipeline's own fits, <see cref="JointFit"/>, in the form that the theory takes. See also <see cref="LinearEstimator"/>.</summary>
public static class Estimators
{
    /// <summary>Poisson maximum likelihood of flux and background, for pixels with the given fractions of the star.</summary>
    public static Estimator MaximumLikelihood(ReadOnlySpan<double> shares) => Joint(shares.ToArray(), JointEstimator.MaximumLikelihood);

    /// <summary>Stochastic weighted least squares of flux and background, for pixels with the given fractions of the star.</summary>
    public static Estimator Swls(ReadOnlySpan<double> shares) => Joint(shares.ToArray(), JointEstimator.Swls);

    private static Estimator Joint(double[] shares, JointEstimator kind) => (counts, estimate) =>
    {
        var fit = JointFit.Solve(counts, shares, kind);
        (estimate[0], estimate[1]) = (fit.Flux, fit.Background);
        return fit.Status == FitStatus.Converged;
    };
}
