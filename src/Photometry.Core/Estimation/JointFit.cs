using System.Runtime.CompilerServices;
using Photometry.Core.Simd;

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
        ReadOnlySpan<double> counts, ReadOnlySpan<double> shares, JointEstimator estimator, double minimumVariance = 0) =>
        Solve(Processor.Width, counts, shares, estimator, minimumVariance);

    /// <summary>The same at a given width. A guess, such as the last frame's answer, spares ML some steps and does not change where they end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static JointEstimate Solve(
        VectorWidth width,
        ReadOnlySpan<double> counts,
        ReadOnlySpan<double> shares,
        JointEstimator estimator,
        double minimumVariance,
        (double Flux, double Sky)? guess = null)
    {
        var start = guess ?? (double.NaN, double.NaN);
        if (counts.Length != shares.Length)
        {
            throw new ArgumentException("There must be one share for each pixel's counts.", nameof(shares));
        }

        return width switch
        {
            VectorWidth.Bits512 => JointKernel<Lanes512>.Solve(counts, shares, estimator, minimumVariance, start),
            VectorWidth.Bits256 => JointKernel<Lanes256>.Solve(counts, shares, estimator, minimumVariance, start),
            _ => JointKernel<Lanes128>.Solve(counts, shares, estimator, minimumVariance, start),
        };
    }
}
