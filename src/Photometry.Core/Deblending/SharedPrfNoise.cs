using Photometry.Core.Algebra;

namespace Photometry.Core.Deblending;

/// <summary>
/// Noise in which the PRF's error is the same for every star. That is what tells a wrong PRF from a companion: a
/// companion stands beside one star only. The matrices are large, so one instance is set up again for each scene.
/// </summary>
internal sealed class SharedPrfNoise(StackedImage image) : IImageNoise
{
    // Stands for the infinite variance of a pixel that is left out.
    private const double LeftOut = 1e30;

    private readonly int pixels = image.Shape.PixelCount;
    private readonly RowMatrix shapes = new(image.Shape.PixelCount, PrfError.Count);
    private readonly RowMatrix covariance = new(image.Shape.PixelCount, image.Shape.PixelCount);
    private readonly InverseFactor factor = new(image.Shape.PixelCount);
    private readonly double[] independent = image.Blank();
    private readonly double[] weights = image.Blank();

    public ReadOnlySpan<double> Weights => weights;

    /// <summary>s: the size of the PRF's error, in units of <see cref="PrfError"/>.</summary>
    public double Size { get; private set; }

    public double LogDeterminant => factor.LogDeterminant;

    /// <summary>The number of the error's shapes that the image measures.</summary>
    public double MeasuredShapes { get; private set; }

    /// <param name="scene">The stars, which carry the PRF's error into the image.</param>
    /// <param name="size">The size of that error.</param>
    /// <param name="confusion">The spread of what no scene describes, in e-/s.</param>
    /// <param name="faintStars">The spread of the light of stars too faint to fit, which is as smooth as the PRF, in e-/s.</param>
    /// <returns>False if rounding has made the covariance singular, as absurd pixel values can.</returns>
    public bool SetUp(Scene scene, double size, double confusion, double faintStars = 0)
    {
        Size = size;
        DrawShapes(scene, confusion);
        var light = image.Starlight(scene.Stars, image.Prf);
        var floor = Math.Sqrt((confusion * confusion) + scene.Stars.Sum(star => Math.Pow(size * PrfError.Wings * star.Flux, 2)));

        // Pixels differ a little in sensitivity, and the shapes are too smooth for the finest part of an error.
        var share = 0.003 + (0.005 * size);
        var rest = new IndependentNoise(image, pixel => double.Hypot(floor, share * light[pixel])).Weights;
        shapes.Gram(pixels, covariance);
        if (faintStars > 0)
        {
            AddFaintStars(faintStars * faintStars);
        }

        for (var pixel = 0; pixel < pixels; pixel++)
        {
            independent[pixel] = rest[pixel] > 0 ? 1 / rest[pixel] : LeftOut;
            covariance[pixel][pixel] += independent[pixel];
        }

        if (!factor.TryFactor(covariance, pixels))
        {
            return false;
        }

        MeasuredShapes = 0;
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            weights[pixel] = factor.InverseDiagonal(pixel);
            MeasuredShapes += 1 - (weights[pixel] * independent[pixel]);
        }

        return true;
    }

    public void Whiten(ReadOnlySpan<double> difference, Span<double> white) => factor.Whiten(difference, white);

    public double[] Weigh(ReadOnlySpan<double> difference)
    {
        var weighted = image.Blank();
        factor.Solve(difference, weighted);
        return weighted;
    }

    /// <summary>The likeliest coefficients of <see cref="PrfError"/>, given what a scene leaves over.</summary>
    public double[] Correction(ReadOnlySpan<double> residual)
    {
        var coefficients = new double[shapes.Stride];
        shapes.Accumulate(Array.ConvertAll(Weigh(residual), value => value * Size).AsSpan(0, pixels), coefficients);
        return coefficients;
    }

    /// <summary>Stars at random places make two pixels covary as the PRF's autocorrelation: about a Gaussian, as wide as its peak implies.</summary>
    private void AddFaintStars(double variance)
    {
        var (width, height) = image.Shape;
        Span<double> peak = stackalloc double[1];
        image.Prf.Render(new(1, 1), new(0, 0), peak);
        Span<double> correlations = stackalloc double[Math.Max(width, height)];
        for (var lag = 0; lag < correlations.Length; lag++)
        {
            correlations[lag] = Math.Exp(-1.2 * peak[0] * lag * lag);
        }

        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var row = covariance[pixel];
            var (top, left) = Math.DivRem(pixel, width);
            for (var y = top; y < height; y++)
            {
                for (var x = 0; x < width; x++)
                {
                    row[(y * width) + x] += variance * correlations[y - top] * correlations[Math.Abs(x - left)];
                }
            }
        }
    }

    private void DrawShapes(Scene scene, double confusion)
    {
        shapes.Clear();
        foreach (var star in scene.Stars)
        {
            // Below this a star's part of the error is lost in the confusion.
            if (Size * star.Flux > 2 * confusion)
            {
                PrfError.AddShapes(image.Shape, star.Position, Size * star.Flux, shapes);
            }
        }

        var fluxDirection = PrfError.FluxDirection.Span;
        Span<double> gains = stackalloc double[pixels];
        shapes.Project(fluxDirection, gains);
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var row = shapes[pixel];
            for (var shape = 0; shape < row.Length; shape++)
            {
                row[shape] -= gains[pixel] * fluxDirection[shape];
            }
        }
    }
}
