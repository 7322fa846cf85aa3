using Photometry.Core.Prf;
using Photometry.Core.Theory;

namespace Pipeline.Stages.Studies.Sweeps;

/// <summary>An estimator's bounds, and how our solver for it fared against them.</summary>
/// <param name="Name">"swls", "ml" or "ml_position".</param>
/// <param name="Truth">The true parameters.</param>
/// <param name="Bounds">What the theorem allows.</param>
/// <param name="Measured">What independent trials found.</param>
internal sealed record BoundedEstimator(string Name, IReadOnlyList<double> Truth, EstimatorBounds Bounds, SolverValidation Measured)
{
    // The ML kernel's last Newton step is under 0.01 standard deviations. That leaves about its square, over the root of a
    // pixel's count, which is the whole tolerance.
    private const double LastStepSquared = 1e-4;

    /// <summary>The parameters' names, in order.</summary>
    public static IReadOnlyList<string> ParameterNames { get; } = ["flux", "background", "x", "y"];

    /// <summary>SWLS and ML of flux and background.</summary>
    public static BoundedEstimator[] Joint(PixelSet pixels, MonteCarlo run)
    {
        Require.That(
            pixels.MeanCounts.ToArray().Min() >= 1,
            "SWLS weights each pixel by its count, so its bounds need at least one electron a pixel. Raise the background, or leave out --trials and --sweep.");
        double[] truth = [pixels.Flux, pixels.Background];
        return [Of("swls", Cost.Swls(pixels.Shares), pixels, truth, run), Of("ml", Cost.MaximumLikelihood(pixels.Shares), pixels, truth, run)];
    }

    /// <summary>ML of flux, background and position, started from the truth; null unless the PRF is an upright Gaussian.</summary>
    public static BoundedEstimator? WithPosition(PointSource source, MonteCarlo run)
    {
        if (source.Prf is not GaussianPrf { Correlation: 0 } gaussian)
        {
            return null;
        }

        var cost = Cost.MaximumLikelihoodWithPosition(gaussian, source.Shape);
        double[] truth = [source.Flux, source.Background, source.Position.X, source.Position.Y];
        return Of("ml_position", cost, source.Pixels(), truth[..cost.ParameterCount], run);
    }

    private static BoundedEstimator Of(string name, Cost cost, PixelSet pixels, double[] truth, MonteCarlo run)
    {
        var bounds = EstimatorBounds.Of(cost, pixels.MeanCounts, truth, run);
        var tolerance = LastStepSquared / Math.Sqrt(pixels.MeanCounts.ToArray().Min());
        return new(name, truth, bounds, SolverValidation.Of(cost.StartingFrom(truth), bounds, run, tolerance));
    }
}
