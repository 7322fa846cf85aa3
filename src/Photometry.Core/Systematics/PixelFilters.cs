using Photometry.Core.Algebra;
using Photometry.Core.Geometry;

namespace Photometry.Core.Systematics;

/// <summary>
/// The least-squares filters of a stamp's pixels for the target's flux, the sky's level and slopes, and each other source that varies.
/// Each is blind to the others, and what none of them explains is the instrument's. A white image is one divided by its noise.
/// </summary>
internal sealed class PixelFilters
{
    public const int SkyTerms = 3;

    private readonly double[] rootWeights;

    // The templates and their filters, both for white images.
    private readonly RowMatrix templates;
    private readonly RowMatrix duals;

    private PixelFilters(double[] rootWeights, RowMatrix templates, RowMatrix duals) =>
        (this.rootWeights, this.templates, this.duals) = (rootWeights, templates, duals);

    /// <summary>The number of filters: the target's, the sky's, then the other sources'.</summary>
    public int Count => duals.Rows;

    public int Pixels => duals.Columns;

    /// <summary>The noise of the target's filter in a usual cadence, in e-/s.</summary>
    public double FluxNoise => Math.Sqrt(Elementwise.Dot<double>(duals[0], duals[0]));

    /// <summary>A filter for white images, padded.</summary>
    public ReadOnlySpan<double> this[int term] => duals[term];

    /// <summary>Null if the pixels cannot tell the target from the sky.</summary>
    /// <param name="shape">The stamp's size.</param>
    /// <param name="rootWeights">One over each pixel's noise in a usual cadence; 0 leaves it out. Padded.</param>
    /// <param name="sources">The share of its flux that each source puts in each pixel: the target, then all others that vary on their own.</param>
    public static PixelFilters? Of(StampShape shape, double[] rootWeights, IReadOnlyList<double[]> sources)
    {
        var count = sources.Count + SkyTerms;
        var templates = new RowMatrix(count, shape.PixelCount);
        for (var pixel = 0; pixel < shape.PixelCount; pixel++)
        {
            var place = shape.PositionOf(pixel);
            templates[1][pixel] = rootWeights[pixel];
            templates[2][pixel] = rootWeights[pixel] * (place.X - shape.Centre.X);
            templates[3][pixel] = rootWeights[pixel] * (place.Y - shape.Centre.Y);
            for (var source = 0; source < sources.Count; source++)
            {
                templates[source == 0 ? 0 : source + SkyTerms][pixel] = rootWeights[pixel] > 0 ? rootWeights[pixel] * sources[source][pixel] : 0;
            }
        }

        var normal = new RowMatrix(count, count);
        var factor = new InverseFactor(count);
        templates.Gram(count, normal);
        if (!factor.TryFactor(normal, count))
        {
            return null;
        }

        factor.Invert(normal);
        var duals = new RowMatrix(count, shape.PixelCount);
        for (var term = 0; term < count; term++)
        {
            templates.Accumulate(normal[term][..count], duals[term]);
        }

        return new(rootWeights, templates, duals);
    }

    /// <summary>Turns a filter for white images into one for images in e-/s.</summary>
    public double[] ForRates(ReadOnlySpan<double> filter)
    {
        var forRates = new double[rootWeights.Length];
        Elementwise.Multiply(filter, rootWeights, forRates);
        return forRates;
    }

    /// <summary>For each pixel, the share of a change in it alone that the templates take up there. Padded.</summary>
    public double[] Leverages()
    {
        var leverages = new double[templates.Stride];
        for (var term = 0; term < Count; term++)
        {
            Elementwise.MultiplyAdd<double>(templates[term], duals[term], leverages);
        }

        return leverages;
    }

    /// <summary>Sets a padded white image to what the templates leave of a row of images in e-/s.</summary>
    public void Residual(SingleMatrix images, int row, Span<double> white)
    {
        images.Get(row, white);
        Elementwise.Multiply(white, rootWeights, white);
        Span<double> fitted = stackalloc double[Count];
        duals.Project(white, fitted);
        Elementwise.Scale(fitted, -1, fitted);
        templates.Accumulate(fitted, white);
    }
}
