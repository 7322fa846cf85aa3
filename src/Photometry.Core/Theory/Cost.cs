using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Theory;

/// <summary>
/// A cost J(α, I) of parameters α and counts I, whose minimum over α defines an estimator. Derive from it to bound an
/// estimator of your own. Derivatives in the counts are asked for only along a direction, so nothing is ever as large as
/// the number of pixels squared. Methods are called from several threads at once, and give NaN where J is not smooth.
/// </summary>
public abstract class Cost
{
    /// <summary>Sets the sizes of α and I.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A size is not positive.</exception>
    protected Cost(int parameterCount, int pixelCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(parameterCount);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(pixelCount);
        ParameterCount = parameterCount;
        PixelCount = pixelCount;
    }

    /// <summary>The number of parameters, p.</summary>
    public int ParameterCount { get; }

    /// <summary>The number of counts.</summary>
    public int PixelCount { get; }

    /// <summary>The weighted sum of squared residuals, over flux and background.</summary>
    /// <exception cref="ArgumentException">As for <see cref="LinearEstimator.Weighted"/>.</exception>
    public static Cost WeightedLeastSquares(ReadOnlySpan<double> shares, ReadOnlySpan<double> weights) =>
        new FluxAndSkyCost<FixedWeightLoss>(shares, new(weights.ToArray()), LinearEstimator.Weighted(shares, weights).TryEstimate);

    /// <summary>The sum of squared residuals, each over its own count, over flux and background.</summary>
    public static Cost Swls(ReadOnlySpan<double> shares) => new FluxAndSkyCost<CountWeightLoss>(shares, default, Estimators.Swls(shares));

    /// <summary>The negative Poisson log-likelihood, up to a term in the counts alone, over flux and background.</summary>
    public static Cost MaximumLikelihood(ReadOnlySpan<double> shares) =>
        new FluxAndSkyCost<PoissonLoss>(shares, default, Estimators.MaximumLikelihood(shares));

    /// <summary>The same likelihood over flux, background, x and (unless the stamp is a single row) y, in pixels.</summary>
    /// <exception cref="ArgumentException">The Gaussian's axes do not lie along the pixels'.</exception>
    public static Cost MaximumLikelihoodWithPosition(GaussianPrf prf, StampShape shape) => new PositionCost(prf, shape);

    /// <summary>J itself.</summary>
    public abstract double Value(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts);

    /// <summary>Writes the p first derivatives in the parameters, ∇¹⁰J.</summary>
    public abstract void Gradient(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result);

    /// <summary>Writes the p × p second derivatives in the parameters, ∇²⁰J, row after row.</summary>
    public abstract void Hessian(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, Span<double> result);

    /// <summary>Writes ∇¹¹J δ: the derivative in s of the gradient at (α, I + s δ), where δ is <paramref name="countStep"/>.</summary>
    public abstract void MixedDerivative(ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> countStep, Span<double> result);

    /// <summary>
    /// Writes ∇³⁰J[v, v] + 2 ∇²¹J[v, δ] + ∇¹²J[δ, δ]: the second derivative in s of the gradient at (α + s v, I + s δ), where
    /// v is <paramref name="parameterStep"/> and δ is <paramref name="countStep"/>.
    /// </summary>
    public abstract void ThirdDerivative(
        ReadOnlySpan<double> parameters, ReadOnlySpan<double> counts, ReadOnlySpan<double> parameterStep, ReadOnlySpan<double> countStep, Span<double> result);

    /// <summary>Moves the parameters from a first guess to the minimum; false if it is not found. By default, Newton's method.</summary>
    public virtual bool TryMinimise(ReadOnlySpan<double> counts, Span<double> parameters) => NewtonMethod.TryMinimise(this, counts, parameters);

    /// <summary>The estimator that minimises this cost from the same first guess on every frame.</summary>
    /// <exception cref="ArgumentException">The guess has the wrong number of parameters.</exception>
    public Estimator StartingFrom(ReadOnlySpan<double> guess)
    {
        Require.That(guess.Length == ParameterCount, $"The cost takes {ParameterCount} parameters, not {guess.Length}.");
        var start = guess.ToArray();
        return (counts, estimate) =>
        {
            start.CopyTo(estimate);
            return TryMinimise(counts, estimate);
        };
    }
}
