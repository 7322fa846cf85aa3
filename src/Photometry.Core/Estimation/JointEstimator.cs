namespace Photometry.Core.Estimation;

/// <summary>How pixels are weighted when flux and sky are fitted together.</summary>
public enum JointEstimator
{
    /// <summary>Poisson maximum likelihood: each pixel's variance is the fitted model's count.</summary>
    MaximumLikelihood,

    /// <summary>Stochastic weighted least squares: each pixel's variance is its own measured count.</summary>
    Swls,
}
