using Photometry.Core.Prf;
using Photometry.Core.Theory;

namespace Pipeline.Stages.Bounds;

/// <summary>An estimator's bounds, and how our solver for it fared against them.</summary>
/// <param name="Name">"swls", "ml" or "ml-position".</param>
/// <param name="Truth">The true parameters.</param>
/// <param name="Bounds">What the theorem allows.</param>
/// <param name="Measured">What independent trials found.</param>
internal sealed record BoundedEstimator(string Name, IReadOnlyList<double> Truth, EstimatorBounds Bounds, SolverValidation Measured)
{
    // The ML kernel stops within this share of a standard deviation of the minimum. Nothing more is forgiven.
    private const double Tolerance = 1e-6;

    /// <summary>The parameters' names, in order.</summary>
    public static IReadOnlyList<string> ParameterNames { get; } = ["flux", "background", "x", "y"];

    /// <summary>SWLS and ML of flux and background.</summary>
    public static BoundedEstimator[] Joint(PixelSet pixels, MonteCarlo run)
    {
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
        return Of("ml-position", cost, source.Pixels(), truth[..cost.ParameterCount], run);
    }

    private static BoundedEstimator Of(string name, Cost cost, PixelSet pixels, double[] truth, MonteCarlo run)
    {
        var bounds = EstimatorBounds.Of(cost, pixels.MeanCounts, truth, run);
        return new(name, truth, bounds, SolverValidation.Of(cost.StartingFrom(truth), bounds, run, Tolerance));
    }
}
