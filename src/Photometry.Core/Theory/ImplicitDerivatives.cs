using Photometry.Core.Statistics;

namespace Photometry.Core.Theory;

/// <summary>
/// The derivatives of a cost's minimum τ(I) in the counts. Its gradient is zero for every I, and differentiating that
/// once and twice along a direction δ gives τ′δ and τ″[δ, δ]. Holds scratch space: use one on each thread.
/// </summary>
public sealed class ImplicitDerivatives(Cost cost)
{
    private readonly double[] hessian = new double[cost.ParameterCount * cost.ParameterCount];
    private readonly NormalEquations equations = new(cost.ParameterCount);

    /// <summary>Writes τ′δ and τ″[δ, δ], one entry for each parameter. False where the cost has no smooth, isolated minimum.</summary>
    /// <param name="minimum">τ(I), as from <see cref="Cost.TryMinimise"/>.</param>
    /// <param name="counts">I.</param>
    /// <param name="direction">δ.</param>
    /// <param name="first">Receives τ′δ.</param>
    /// <param name="second">Receives τ″[δ, δ].</param>
    /// <exception cref="ArgumentException">A span's length does not fit the cost.</exception>
    public bool TryEvaluate(ReadOnlySpan<double> minimum, ReadOnlySpan<double> counts, ReadOnlySpan<double> direction, Span<double> first, Span<double> second)
    {
        var p = cost.ParameterCount;
        Require.That(
            minimum.Length == p && first.Length == p && second.Length == p && counts.Length == cost.PixelCount && direction.Length == cost.PixelCount,
            "Each span must have one entry for each of the cost's parameters or pixels.");
        cost.Hessian(minimum, counts, hessian);
        if (!equations.TryFactor(hessian, p))
        {
            return false;
        }

        cost.MixedDerivative(minimum, counts, direction, first);
        Cancel(first);
        cost.ThirdDerivative(minimum, counts, first, direction, second);
        return Cancel(second);
    }

    // Replaces a change in the gradient by the move of the parameters that cancels it.
    private bool Cancel(Span<double> change)
    {
        equations.Solve(change);
        var sum = 0.0;
        foreach (ref var entry in change)
        {
            entry = -entry;
            sum += entry;
        }

        return double.IsFinite(sum);
    }
}
