using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Estimation;

/// <summary>Fits counts = flux × shares + background to one frame. Vectorised, free of allocation and safe on any thread.</summary>
public static class JointFit
{
    /// <summary>Estimates a star's flux and its sky together.</summary>
    /// <param name="counts">Each pixel's electrons, plus its read-noise variance. A NaN or infinite pixel is left out.</param>
    /// <param name="shares">The fraction of the star's flux that lands in each pixel.</param>
    /// <param name="estimator">How the pixels are weighted.</param>
    /// <param name="minimumVariance">
    /// The floor on each pixel's variance; pass the read-noise variance for calibrated pixels, which can be negative.
    /// SWLS never goes below 1, so that an empty pixel does not get infinite weight.
    /// </param>
    /// <exception cref="ArgumentException">The spans differ in length.</exception>
    public static JointEstimate Solve(
        ReadOnlySpan<double> counts, ReadOnlySpan<double> shares, JointEstimator estimator, double minimumVariance = 0)
    {
        if (counts.Length != shares.Length)
        {
            throw new ArgumentException("There must be one share for each pixel's counts.", nameof(shares));
        }

        var length = RowMatrix.Padded(counts.Length);
        using var scratch = new Scratch<double>(3 * length);
        Span<double> values = scratch.Span[..length], padded = scratch.Span.Slice(length, length);
        counts.CopyTo(values);
        shares.CopyTo(padded);
        values[counts.Length..].Fill(double.NaN);
        padded[counts.Length..].Clear();
        return JointKernel<double>.Solve(new(values, scratch.Span[(2 * length)..], padded), estimator, minimumVariance, (double.NaN, double.NaN));
    }
}
