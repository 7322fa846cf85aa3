using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Theory;

/// <summary>Minimises any <see cref="Cost"/> from a guess in the basin of the wanted minimum.</summary>
internal static class NewtonMethod
{
    private const int MaxIterations = 100;
    private const int MaxHalvings = 40;
    private const int MaxStiffenings = 20;

    // The square of the last step, relative to the parameters. What remains after taking it is below rounding.
    private const double SettledStep = 1e-16;

    // A rise in the cost this small, relative to its size, is rounding.
    private const double Rounding = 1e-13;

    public static bool TryMinimise(Cost cost, ReadOnlySpan<double> counts, Span<double> parameters)
    {
        var p = cost.ParameterCount;
        var equations = new NormalEquations(p);
        Span<double> gradient = stackalloc double[p], step = stackalloc double[p], trial = stackalloc double[p];
        Span<double> hessian = p <= 32 ? stackalloc double[p * p] : new double[p * p];
        double value = cost.Value(parameters, counts), scale = 0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            cost.Gradient(parameters, counts, gradient);
            cost.Hessian(parameters, counts, hessian);

            // Sizes are measured by the cost's own curvature, so that neither its unit nor the parameters' matters.
            for (var j = 0; j < p; j++)
            {
                scale = Math.Max(scale, hessian[(j * p) + j] * parameters[j] * parameters[j]);
            }

            var convex = equations.TryFactor(hessian, p);
            if (!convex && !TryStiffen(equations, hessian, p))
            {
                return false;
            }

            gradient.CopyTo(step);
            equations.Solve(step);
            if (Elementwise.Dot(gradient, step) <= SettledStep * scale)
            {
                Elementwise.AddScaled(step, -1, parameters);
                return convex;
            }

            var limit = value + (Rounding * (Math.Abs(value) + scale));
            var halvings = 0;
            for (; halvings < MaxHalvings; halvings++)
            {
                parameters.CopyTo(trial);
                Elementwise.AddScaled(step, -Math.ScaleB(1, -halvings), trial);
                value = cost.Value(trial, counts);
                if (value <= limit)
                {
                    break;
                }
            }

            if (halvings == MaxHalvings)
            {
                return false;
            }

            trial.CopyTo(parameters);
        }

        return false;
    }

    // Where the cost is not convex Newton's step may climb. As Marquardt does, raise the diagonal until it must descend.
    private static bool TryStiffen(NormalEquations equations, Span<double> hessian, int size)
    {
        for (var attempt = 0; attempt < MaxStiffenings; attempt++)
        {
            for (var j = 0; j < size; j++)
            {
                hessian[(j * size) + j] = 2 * Math.Abs(hessian[(j * size) + j]);
            }

            if (equations.TryFactor(hessian, size))
            {
                return true;
            }
        }

        return false;
    }
}
