namespace Photometry.Core.Estimation;

/// <summary>How a fit ended.</summary>
public enum FitStatus
{
    /// <summary>The estimate is good.</summary>
    Converged,

    /// <summary>The pixels cannot separate flux from sky: fewer than two, or all with the same fraction of the star.</summary>
    Singular,

    /// <summary>The iteration did not settle.</summary>
    NotConverged,
}

/// <summary>One frame's flux and sky, in the unit of its counts. All are NaN unless the fit converged.</summary>
/// <param name="Flux">The star's total flux; it may be negative.</param>
/// <param name="Background">The counts that every pixel has besides the star's.</param>
/// <param name="FluxVariance">From the inverse Fisher matrix at the estimate.</param>
/// <param name="BackgroundVariance">From the same matrix.</param>
/// <param name="Covariance">Of flux and background, from the same matrix.</param>
/// <param name="ChiSquare">The sum of squared residuals, each over the model's variance.</param>
/// <param name="PixelCount">The number of pixels fitted.</param>
/// <param name="Status">How the fit ended.</param>
public readonly record struct JointEstimate(
    double Flux,
    double Background,
    double FluxVariance,
    double BackgroundVariance,
    double Covariance,
    double ChiSquare,
    int PixelCount,
    FitStatus Status)
{
    internal static JointEstimate Failed(FitStatus status, int pixelCount) =>
        new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, pixelCount, status);
}
