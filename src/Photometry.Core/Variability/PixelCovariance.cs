using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Imaging;

namespace Photometry.Core.Variability;

/// <summary>The covariance C of a stamp's pixels over time, in one band of time scales, in (e-/s)².</summary>
internal sealed class PixelCovariance
{
    // Frames are multiplied this many at a time, to stay in the processor's cache.
    private const int Block = 64;

    // A share of each pixel's own variance that is added to it, against rounding error.
    private const double Loading = 1e-8;

    // Stands for the infinite variance of a pixel that is left out.
    private const double LeftOut = 1e30;

    private readonly StackedImage image;
    private readonly int pixels;
    private readonly RowMatrix block;
    private readonly RowMatrix product;
    private readonly RowMatrix sum;
    private readonly InverseFactor factor;
    private readonly double[] difference;

    public PixelCovariance(StackedImage image)
    {
        this.image = image;
        pixels = image.Shape.PixelCount;
        block = new(pixels, Block);
        product = new(pixels, pixels);
        sum = new(pixels, pixels);
        factor = new(pixels);
        difference = image.Blank();
    }

    /// <summary>C⁻¹.</summary>
    public RowMatrix Inverse => sum;

    /// <summary>Measures C. False if too few frames are whole.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="reference">What is taken off each; null for the stacked image.</param>
    /// <param name="mostFrames">A longer series is sampled.</param>
    public bool TryMeasure(FrameSeries series, BinnedFrames? reference, int mostFrames)
    {
        sum.Clear();
        var frames = 0;
        var cadences = 0.0;
        foreach (var frame in RowSample.Indices(series.Count, mostFrames))
        {
            if (TryLoad(series, reference, frame, frames % Block))
            {
                frames++;
                cadences += series.CadencesIn(frame);
                AddBlock(frames % Block == 0);
            }
        }

        AddBlock(frames % Block != 0);
        return frames >= SearchConstants.LeastFrames && TryInvert(frames, cadences / frames);
    }

    /// <summary>Turns an image into numbers that would be independent, with unit variance, if it were one of the frames.</summary>
    public void Whiten(ReadOnlySpan<double> pattern, Span<double> white) => factor.Whiten(pattern, white);

    /// <summary>Puts a frame's difference in a column of the block, scaled down if a bright sky makes it noisy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryLoad(FrameSeries series, BinnedFrames? reference, int frame, int column)
    {
        var rates = series[frame];
        var stacked = image.Rates.Span;
        var (leftBin, rightBin, share) = reference?.PlaceOf(frame) ?? default;
        ReadOnlySpan<float> left = reference is null ? rates : reference.Image(leftBin), right = reference is null ? rates : reference.Image(rightBin);
        double light = 0, usualLight = 0, total = 0;
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            var used = double.IsFinite(stacked[pixel]);
            var expected = reference is null ? stacked[pixel] : left[pixel] + (share * (right[pixel] - left[pixel]));
            difference[pixel] = used ? rates[pixel] - expected : 0;
            total += difference[pixel];
            light += used ? rates[pixel] : 0;
            usualLight += used ? stacked[pixel] : 0;
        }

        if (!double.IsFinite(total))
        {
            return false;
        }

        var scale = light > usualLight && usualLight > 0 ? usualLight / light : 1;
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            block[pixel][column] = scale * difference[pixel];
        }

        return true;
    }

    private void AddBlock(bool due)
    {
        if (!due)
        {
            return;
        }

        block.Gram(pixels, product);
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            Elementwise.AddScaled(product[pixel], 1, sum[pixel]);
        }

        block.Clear();
    }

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
