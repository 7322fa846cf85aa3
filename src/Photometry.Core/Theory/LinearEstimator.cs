using Photometry.Core.Algebra;

namespace Photometry.Core.Theory;

/// <summary>An estimate of flux and background as fixed sums of the counts, so that its mean and covariance are known exactly.</summary>
public sealed class LinearEstimator
{
    private readonly double[] fluxWeights;
    private readonly double[] backgroundWeights;

    private LinearEstimator(int pixelCount)
    {
        fluxWeights = new double[pixelCount];
        backgroundWeights = new double[pixelCount];
    }

    /// <summary>Least squares with equal weights, for pixels with the given fractions of the star.</summary>
    /// <exception cref="ArgumentException">The pixels cannot separate flux from sky.</exception>
    public static LinearEstimator LeastSquares(ReadOnlySpan<double> shares) => Weighted(shares, [.. Enumerable.Repeat(1.0, shares.Length)]);

    /// <summary>Least squares weighted by the true inverse variances. It reaches the Cramér-Rao bound, but needs the answer.</summary>
    /// <exception cref="ArgumentException">The pixels cannot separate flux from sky.</exception>
    public static LinearEstimator Oracle(PixelSet pixels) => Weighted(pixels.Shares, [.. pixels.MeanCounts.ToArray().Select(mean => 1 / mean)]);

    /// <summary>Least squares with the given weight, 0 or more, on each pixel's squared residual.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a weight is negative, or the pixels cannot separate flux from sky.</exception>
    public static LinearEstimator Weighted(ReadOnlySpan<double> shares, ReadOnlySpan<double> weights)
    {
        Require.That(weights.Length == shares.Length && weights.ToArray().All(weight => weight >= 0), "Each pixel must have one weight, of 0 or more.");
        var weighted = new double[shares.Length];
        Elementwise.Multiply(weights, shares, weighted);
        var cross = Elementwise.Sum(weighted);
        var inverse = SymmetricMatrix.Invert([Elementwise.Dot(weighted, shares), cross, cross, Elementwise.Sum(weights)], 2)
            ?? throw new ArgumentException("The weighted pixels cannot separate flux from sky: at least two must differ in their share of the star.");
        var estimator = new LinearEstimator(shares.Length);
        for (var i = 0; i < shares.Length; i++)
        {
            estimator.fluxWeights[i] = (inverse[0] * weighted[i]) + (inverse[1] * weights[i]);
            estimator.backgroundWeights[i] = (inverse[2] * weighted[i]) + (inverse[3] * weights[i]);
        }

        return estimator;
    }

    /// <summary>
    /// Aperture photometry: the background is the mean of the sky pixels, and the flux is the aperture's sum above it.
    /// Light that misses the aperture is lost.
    /// </summary>
    /// <param name="pixelCount">The number of pixels in a frame.</param>
    /// <param name="aperture">The indices of the star's pixels.</param>
    /// <param name="sky">The indices of the sky's.</param>
    /// <exception cref="ArgumentException">A set is empty or out of range, or they overlap.</exception>
    public static LinearEstimator Sequential(int pixelCount, IReadOnlyCollection<int> aperture, IReadOnlyCollection<int> sky)
    {
        Require.Indices(aperture, pixelCount);
        Require.Indices(sky, pixelCount);
        Require.That(!aperture.Intersect(sky).Any(), "The aperture overlaps the sky pixels. Use a smaller aperture or a larger stamp.");
        var estimator = new LinearEstimator(pixelCount);
        foreach (var pixel in aperture)
        {
            estimator.fluxWeights[pixel] = 1;
        }

        foreach (var pixel in sky)
        {
            estimator.fluxWeights[pixel] = -(double)aperture.Count / sky.Count;
            estimator.backgroundWeights[pixel] = 1.0 / sky.Count;
        }

        return estimator;
    }

    /// <summary>Writes flux and background, and says whether both are finite. Pass this method as an <see cref="Estimator"/>.</summary>
    /// <exception cref="ArgumentException">The number of counts is not the number of pixels.</exception>
    public bool TryEstimate(ReadOnlySpan<double> counts, Span<double> estimate)
    {
        estimate[0] = Dot(fluxWeights, counts);
        estimate[1] = Dot(backgroundWeights, counts);
        return double.IsFinite(estimate[0] + estimate[1]);
    }

    /// <summary>The exact mean of the estimate on the given pixels, in electrons.</summary>
    public (double Flux, double Background) Mean(PixelSet pixels) =>
        (Dot(fluxWeights, pixels.MeanCounts), Dot(backgroundWeights, pixels.MeanCounts));

    /// <summary>The exact 2 × 2 covariance of the estimate on the given pixels, flux first.</summary>
    public double[,] Covariance(PixelSet pixels)
    {
        double Entry(double[] a, double[] b)
        {
            var product = new double[a.Length];
            Elementwise.Multiply(a, b, product);
            return Dot(product, pixels.MeanCounts);
        }

        var cross = Entry(fluxWeights, backgroundWeights);
        return new[,] { { Entry(fluxWeights, fluxWeights), cross }, { cross, Entry(backgroundWeights, backgroundWeights) } };
    }

    private static double Dot(double[] weights, ReadOnlySpan<double> counts)
    {
        Require.That(counts.Length == weights.Length, "There must be one count for each of the estimator's pixels.");
        return Elementwise.Dot(weights, counts);
    }
}
