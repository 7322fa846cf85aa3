using Photometry.Core.Algebra;

namespace Photometry.Core.Theory;

/// <summary>
/// An estimator's Taylor series about the mean counts: τ(Ī + δ) ≈ τ(Ī) + L + Q, with L = τ′δ and Q = ½ τ″[δ, δ]. The
/// means of L, L², Q and LQ are known exactly, so a Monte Carlo run need only average what is left, which has far less variance.
/// </summary>
internal sealed class Expansion
{
    public Expansion(Cost cost, ReadOnlySpan<double> meanCounts, ReadOnlySpan<double> truth)
    {
        Require.That(
            meanCounts.Length == cost.PixelCount && truth.Length == cost.ParameterCount,
            $"The cost takes {cost.PixelCount} counts and {cost.ParameterCount} parameters, not {meanCounts.Length} and {truth.Length}.");
        Require.MeanCounts(meanCounts);
        var p = cost.ParameterCount;
        Cost = cost;
        MeanCounts = meanCounts.ToArray();
        Truth = truth.ToArray();
        Centre = truth.ToArray();
        Covariance = new double[p * p];
        MeanQuadratic = new double[p];
        MeanProduct = new double[p];
        const string NoMinimum = "The cost has no smooth, isolated minimum at the mean counts, so its estimator cannot be bounded. "
            + "The pixels may be too few to tell the parameters apart, or hold too few counts.";
        Require.That(cost.TryMinimise(meanCounts, Centre), NoMinimum);

        // Pixels are independent, and a Poisson count's second and third central moments both equal its mean.
        var derivatives = new ImplicitDerivatives(cost);
        double[] unit = new double[meanCounts.Length], first = new double[p], second = new double[p];
        for (var i = 0; i < unit.Length; i++)
        {
            unit[i] = 1;
            Require.That(derivatives.TryEvaluate(Centre, meanCounts, unit, first, second), NoMinimum);
            unit[i] = 0;
            for (var j = 0; j < p; j++)
            {
                Elementwise.AddScaled(first, meanCounts[i] * first[j], Covariance.AsSpan(j * p, p));
                MeanQuadratic[j] += meanCounts[i] * second[j] / 2;
                MeanProduct[j] += meanCounts[i] * first[j] * second[j] / 2;
            }
        }
    }

    public Cost Cost { get; }

    /// <summary>Ī.</summary>
    public double[] MeanCounts { get; }

    /// <summary>The true parameters.</summary>
    public double[] Truth { get; }

    /// <summary>τ(Ī).</summary>
    public double[] Centre { get; }

    /// <summary>The covariance of L, row after row.</summary>
    public double[] Covariance { get; }

    /// <summary>The mean of Q.</summary>
    public double[] MeanQuadratic { get; }

    /// <summary>The mean of LQ.</summary>
    public double[] MeanProduct { get; }

    /// <summary>One frame's terms. Holds scratch space: use one on each thread.</summary>
    public sealed class Terms(Expansion series)
    {
        private readonly ImplicitDerivatives derivatives = new(series.Cost);
        private readonly double[] noise = new double[series.MeanCounts.Length];
        private readonly double[] between = new double[series.MeanCounts.Length];
        private readonly double[] minimum = new double[series.Centre.Length];
        private readonly double[] slope = new double[series.Centre.Length];

        /// <summary>L.</summary>
        public double[] Linear { get; } = new double[series.Centre.Length];

        /// <summary>Q.</summary>
        public double[] Quadratic { get; } = new double[series.Centre.Length];

        /// <summary>Sets the frame, and with it <see cref="Linear"/> and <see cref="Quadratic"/>.</summary>
        public void Load(ReadOnlySpan<double> counts)
        {
            counts.CopyTo(noise);
            Elementwise.AddScaled(series.MeanCounts, -1, noise);
            Halve(derivatives.TryEvaluate(series.Centre, series.MeanCounts, noise, Linear, Quadratic), Quadratic);
        }

        /// <summary>Writes the remainder e(t) = ½ τ″(Ī + t δ)[δ, δ] of the loaded frame; NaN where it does not exist.</summary>
        public void Remainder(double t, Span<double> remainder)
        {
            series.MeanCounts.CopyTo(between, 0);
            Elementwise.AddScaled(noise, t, between);
            series.Centre.CopyTo(minimum, 0);
            Elementwise.AddScaled(Linear, t, minimum);
            Halve(series.Cost.TryMinimise(between, minimum) && derivatives.TryEvaluate(minimum, between, noise, slope, remainder), remainder);
        }

        private static void Halve(bool exists, Span<double> values) => Elementwise.Scale(values, exists ? 0.5 : double.NaN, values);
    }
}
