using Photometry.Core.Algebra;

namespace Photometry.Core.Deblending;

/// <summary>Noise that is independent from pixel to pixel: photons, confusion, and a share of the starlight for the PRF's error. Images are padded.</summary>
internal sealed class IndependentNoise
{
    private readonly double[] weights;
    private readonly double[] roots;

    /// <param name="image">The image. A pixel that it leaves out gets no weight.</param>
    /// <param name="allowance">What each pixel's model may be wrong by, in e-/s.</param>
    public IndependentNoise(StackedImage image, Func<int, double> allowance)
    {
        weights = image.Blank();
        roots = image.Blank();
        var rates = image.Rates.Span;
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            var extra = allowance(pixel);
            weights[pixel] = double.IsFinite(rates[pixel]) ? 1 / ((image.Noise.RateVariance(rates[pixel]) / image.Frames) + (extra * extra)) : 0;
            roots[pixel] = Math.Sqrt(weights[pixel]);
        }
    }

    /// <summary>The noise of an image whose PRF is about as wrong as the mission's usually is.</summary>
    /// <param name="image">The image.</param>
    /// <param name="confusion">The spread of the light of stars too faint to fit, in e-/s.</param>
    public static IndependentNoise WithPrfAllowance(StackedImage image, double confusion) =>
        new(image, pixel => double.Hypot(confusion, SceneConstants.PrfAllowance * Math.Max(image.Rates.Span[pixel] - image.DarkLevel, 0)));

    /// <summary>Each pixel's inverse variance.</summary>
    public ReadOnlySpan<double> Weights => weights;

    public void Whiten(ReadOnlySpan<double> difference, Span<double> white) => Elementwise.Multiply(roots, difference, white);

    public double[] Weigh(ReadOnlySpan<double> difference)
    {
        var weighted = new double[weights.Length];
        Elementwise.Multiply(weights, difference, weighted);
        return weighted;
    }
}
