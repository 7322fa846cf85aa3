using Photometry.Core.Algebra;

namespace Photometry.Core.Deblending;

/// <summary>
/// C: the covariance of a stacked image about its prior mean, which holds every unknown of <see cref="MeanFluxModel"/>. It is a sum over
/// patterns, the PRF's error, unresolved stars and each pixel's own noise. One instance is filled and solved again for each step.
/// </summary>
internal sealed class ImageCovariance
{
    // Stands for the infinite variance of a pixel that is left out.
    private const double LeftOut = 1e30;

    private readonly StackedImage image;
    private readonly int pixels;
    private readonly RowMatrix patterns;
    private readonly RowMatrix shapes;
    private readonly RowMatrix ofPrfError;
    private readonly RowMatrix ofConfusion;
    private readonly RowMatrix inverse;
    private readonly InverseFactor factor;

    // C⁻¹ r, for the image's departure r from its prior mean.
    private readonly double[] pull;
    private readonly double[] white;
    private int count;

    public ImageCovariance(StackedImage image, int mostPatterns)
    {
        this.image = image;
        pixels = image.Shape.PixelCount;
        (patterns, shapes, factor) = (new(mostPatterns, pixels), new(pixels, PrfError.Count), new(pixels));
        (ofPrfError, ofConfusion, inverse) = (new(pixels, pixels), new(pixels, pixels), new(pixels, pixels));
        (pull, white) = (image.Blank(), image.Blank());

        // Stars at random places make two pixels covary as the PRF's autocorrelation: about a Gaussian, as wide as its peak implies.
        var peak = new double[1];
        image.Prf.Render(new(1, 1), new(0, 0), peak);
        for (var first = 0; first < pixels; first++)
        {
            for (var second = first; second < pixels; second++)
            {
                var distance = image.Shape.PositionOf(first).DistanceTo(image.Shape.PositionOf(second));
                ofConfusion[first][second] = Math.Exp(-1.2 * peak[0] * distance * distance);
            }
        }
    }

    public void ClearTerms() => count = 0;

    /// <summary>Draws the PRF's error as some stars carry it into the image.</summary>
    public void SetPrfError(IEnumerable<SceneStar> stars)
    {
        shapes.Clear();
        foreach (var star in stars)
        {
            PrfError.AddShapes(image.Shape, star.Position, star.Flux, shapes);
        }

        var fluxDirection = PrfError.FluxDirection.Span;
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            Elementwise.AddScaled(fluxDirection, -Elementwise.Dot(fluxDirection, shapes[pixel]), shapes[pixel]);
        }

        shapes.Gram(pixels, ofPrfError);
    }

    /// <summary>Adds a term: a padded image times an amount whose prior is a Gaussian of some width. Returns its index.</summary>
    public int Add(ReadOnlySpan<double> pattern, double width)
    {
        Elementwise.Scale(pattern, width, patterns[count]);
        return count++;
    }

    /// <summary>False if rounding has made C singular, as absurd pixel values can.</summary>
    /// <param name="departure">r, in e-/s.</param>
    /// <param name="prfVariance">s².</param>
    /// <param name="confusionVariance">τ², in (e-/s)².</param>
    /// <param name="pixelVariances">Each pixel's own; NaN leaves it out.</param>
    public bool TrySolve(double[] departure, double prfVariance, double confusionVariance, double[] pixelVariances)
    {
        inverse.Clear();
        patterns.AddOuterProducts(count, inverse);
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            Elementwise.AddScaled(ofPrfError[pixel], prfVariance, inverse[pixel]);
            Elementwise.AddScaled(ofConfusion[pixel], confusionVariance, inverse[pixel]);
            inverse[pixel][pixel] += double.IsNaN(pixelVariances[pixel]) ? LeftOut : pixelVariances[pixel];
        }

        if (!factor.TryFactor(inverse, pixels))
        {
            return false;
        }

        factor.Solve(departure, pull);
        factor.Invert(inverse);
        return true;
    }

    /// <summary>A term's posterior mean, in widths of its prior.</summary>
    public double Mean(int term) => Elementwise.Dot(patterns[term], pull);

    public Support OfTerm(int term)
    {
        factor.Whiten(patterns[term], white);
        return new(Mean(term) * Mean(term), Elementwise.Dot(white, white));
    }

    public Support OfPixel(int pixel, double variance) => new(variance * pull[pixel] * pull[pixel], variance * inverse[pixel][pixel]);

    public Support OfPrfError(double variance) => Of(ofPrfError, variance);

    public Support OfConfusion(double variance) => Of(ofConfusion, variance);

    /// <summary>The posterior mean of each coefficient of <see cref="PrfError"/>.</summary>
    public double[] PrfCorrection(double variance)
    {
        var coefficients = new double[shapes.Stride];
        shapes.Accumulate(pull.AsSpan(0, pixels), coefficients);
        Elementwise.Scale(coefficients, variance, coefficients);
        return coefficients;
    }

    /// <summary>For a part K of C, given by its upper triangle: (C⁻¹r)ᵀ K (C⁻¹r), and the trace of C⁻¹K.</summary>
    private Support Of(RowMatrix part, double variance)
    {
        double squares = 0, trace = 0;
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var row = part[pixel][pixel..pixels];
            squares += pull[pixel] * ((2 * Elementwise.Dot(row, pull.AsSpan(pixel))) - (row[0] * pull[pixel]));
            trace += (2 * Elementwise.Dot(row, inverse[pixel][pixel..])) - (row[0] * inverse[pixel][pixel]);
        }

        return new(variance * squares, variance * trace);
    }
}
