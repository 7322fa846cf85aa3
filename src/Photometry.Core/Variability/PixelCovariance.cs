using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Estimation;
using Photometry.Core.FrameFitting;

namespace Photometry.Core.Variability;

/// <summary>The covariance C of a stamp's pixels over time, in one band of time scales, in (e-/s)².</summary>
internal sealed class PixelCovariance
{
    // Frames are multiplied this many at a time, to stay in the processor's cache.
    private const int Block = 32;

    // A share of each pixel's own variance that is added to it, against rounding error.
    private const double Loading = 1e-8;

    // Stands for the infinite variance of a pixel that is left out.
    private const double LeftOut = 1e30;

    private readonly StackedImage image;
    private readonly int pixels;
    private readonly RowMatrix block;
    private readonly RowMatrix sum;
    private readonly InverseFactor factor;
    private readonly FramePixels frame;
    private readonly double[] stacked;

    public PixelCovariance(StackedImage image)
    {
        this.image = image;
        pixels = image.Shape.PixelCount;
        block = new(Block, pixels);
        sum = new(pixels, pixels);
        factor = new(pixels);
        frame = new(pixels, image.Noise, JointEstimator.Swls);
        stacked = image.Residual(default, image.Blank());
        var used = image.Blank();
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            used[pixel] = double.IsFinite(image.Rates.Span[pixel]) ? 1 : 0;
        }

        frame.Images.Set(FramePixels.Row.UsualFactors, used);
    }

    /// <summary>C⁻¹.</summary>
    public RowMatrix Inverse => sum;

    /// <summary>Measures C. False if too few frames are whole.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="bins">What is taken off each; null for the stacked image.</param>
    public bool TryMeasure(FrameSeries series, BinnedFrames? bins)
    {
        sum.Clear();
        var frames = 0;
        var cadences = 0.0;
        var usualLight = Elementwise.Sum(stacked);
        frame.Images.Set(FramePixels.Row.Reference, stacked);
        for (var index = 0; index < series.Count; index++)
        {
            var lacksPixels = bins is null ? frame.LoadOnSameReference(series, index) : frame.Load(series, index, bins);
            if (lacksPixels)
            {
                continue;
            }

            // A bright sky makes a frame noisy, so it is scaled down.
            var difference = block[frames % Block];
            frame.Images.Get(FramePixels.Row.Difference, difference);
            var light = frame.Light();
            if (light > usualLight && usualLight > 0)
            {
                Elementwise.Scale(difference, usualLight / light, difference);
            }

            frames++;
            cadences += series.CadencesIn(index);
            if (frames % Block == 0)
            {
                block.AddOuterProducts(Block, sum);
            }
        }

        block.AddOuterProducts(frames % Block, sum);
        return frames >= SearchConstants.LeastFrames && TryInvert(frames, cadences / frames);
    }

    /// <summary>Turns an image into numbers that would be independent, with unit variance, if it were one of the frames.</summary>
    public void Whiten(ReadOnlySpan<double> pattern, Span<double> white) => factor.Whiten(pattern, white);

    /// <summary>With few frames C is singular, so photon noise is added to it, in proportion to the pixels for each frame.</summary>
    private bool TryInvert(int frames, double cadences)
    {
        var noiseShare = Math.Clamp(2.0 * pixels / frames, 0.1, 2) / cadences;
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var row = sum[pixel];
            var rate = image.Rates.Span[pixel];
            Elementwise.Scale(row, 1.0 / frames, row);
            row[pixel] += double.IsFinite(rate) ? (Loading * row[pixel]) + (noiseShare * image.Noise.RateVariance(rate)) : LeftOut;
        }

        if (!factor.TryFactor(sum, pixels))
        {
            return false;
        }

        factor.Invert(sum);
        return true;
    }
}
