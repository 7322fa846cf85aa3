using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// Linear filters of a stamp's pixels. One measures the target's flux. The others are blind to the target and to its variable
/// neighbours, and give the instrument's series: the sky's level and slopes, and the principal components of all that is left.
/// </summary>
internal sealed class PixelFilters
{
    private const int SkyTerms = 3;
    private const int PowerSteps = 5;

    private readonly int pixels;
    private readonly double[] rootWeights;

    // The templates and their least-squares filters, both for whitened pixels: the target, the sky, the variable neighbours.
    private readonly RowMatrix templates;
    private readonly RowMatrix duals;

    private PixelFilters(double[] rootWeights, RowMatrix templates, RowMatrix duals)
    {
        this.rootWeights = rootWeights;
        this.templates = templates;
        this.duals = duals;
        pixels = templates.Columns;
        Flux = new double[rootWeights.Length];
        Elementwise.Multiply(duals[0], rootWeights, Flux);
        FluxNoise = Math.Sqrt(Elementwise.Dot(duals[0], duals[0]));
    }

    /// <summary>The filter that gives the target's flux.</summary>
    public double[] Flux { get; }

    /// <summary>Its noise in a usual cadence, in e-/s.</summary>
    public double FluxNoise { get; }

    /// <summary>Null if the pixels cannot tell the target from the sky.</summary>
    /// <param name="shape">The stamp's size.</param>
    /// <param name="rootWeights">One over each pixel's noise in a usual cadence; 0 leaves it out. Padded.</param>
    /// <param name="sources">The share of its flux that each source puts in each pixel: the target, then the variable neighbours.</param>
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

    /// <summary>The instrument's filters, one in each row, each times the width of its coefficient's prior.</summary>
    /// <param name="bins">The pixels whose principal components are wanted.</param>
    /// <param name="fluxNoise">The noise of the flux that is to be corrected, in a usual cadence, in e-/s.</param>
    public RowMatrix Instrument(TimeBins bins, double fluxNoise)
    {
        var residuals = new RowMatrix(bins.Count, pixels);
        for (var bin = 0; bin < bins.Count; bin++)
        {
            Elementwise.Multiply(bins.Images[bin], rootWeights, residuals[bin]);
            RemoveTemplates(residuals[bin]);
        }

        var imageError = ImageError(bins, residuals, fluxNoise);
        var components = Components(bins, residuals, imageError);
        var filters = new RowMatrix(SkyTerms + components.Count, pixels);
        for (var row = 0; row < filters.Rows; row++)
        {
            var filter = filters[row];
            if (row < SkyTerms)
            {
                Elementwise.Scale(duals[1 + row], CorrectionConstants.SkySpread, filter);
            }
            else
            {
                var (component, size) = components[row - SkyTerms];
                var spread = Math.Min(CorrectionConstants.ComponentSpread, CorrectionConstants.LeadingSpread * components[0].Size / size);
                Elementwise.AddScaled(duals[0], -Elementwise.Dot(component, imageError), component);
                Elementwise.Scale(component, spread * fluxNoise, filter);
            }

            Elementwise.Multiply(filter, rootWeights, filter);
        }

        return filters;
    }

    private void RemoveTemplates(Span<double> white)
    {
        Span<double> fitted = stackalloc double[duals.Rows];
        duals.Project(white, fitted);
        foreach (ref var value in fitted)
        {
            value = -value;
        }

        templates.Accumulate(fitted, white);
    }

    /// <summary>
    /// What the residuals gain for each e-/s of the target, because its true image is not quite the PRF. Left in, that copy of a
    /// strongly variable star would be regressed out of it. It is measured on second differences in time, where the star
    /// outweighs the instrument, and is zero for a star that varies too little there to be at risk.
    /// </summary>
    private double[] ImageError(TimeBins bins, RowMatrix residuals, double fluxNoise)
    {
        var curvatures = new RowMatrix(bins.Count, pixels);
        var signals = new double[bins.Count];
        var misfits = new double[bins.Count];
        var noises = new double[bins.Count];
        Array.Fill(misfits, double.NaN);
        for (var bin = 1; bin < bins.Count - 1; bin++)
        {
            if (bins.Cells[bin + 1] - bins.Cells[bin - 1] == 2)
            {
                residuals.Accumulate([1, -2, 1], curvatures[bin], bin - 1);
                signals[bin] = bins.Flux[bin - 1] - (2 * bins.Flux[bin]) + bins.Flux[bin + 1];
                noises[bin] = fluxNoise * fluxNoise * ((1 / bins.Weights[bin - 1]) + (4 / bins.Weights[bin]) + (1 / bins.Weights[bin + 1]));
                misfits[bin] = Elementwise.Dot(curvatures[bin], curvatures[bin]);
            }
        }

        // A bin whose residuals change more than the star could explain is the instrument's, and counts for less.
        var usualMisfit = Robust.Median(misfits);
        var error = new double[rootWeights.Length];
        double signal = 0, noise = 0;
        for (var bin = 1; bin < bins.Count - 1; bin++)
        {
            var explicable = usualMisfit + Math.Pow(CorrectionConstants.LargestImageError * signals[bin] / FluxNoise, 2);
            var weight = misfits[bin] > 0 ? 1 / (1 + Math.Pow(misfits[bin] / explicable, 2)) : 0;
            Elementwise.AddScaled(curvatures[bin], weight * signals[bin], error);
            signal += weight * signals[bin] * signals[bin];
            noise += weight * noises[bin];
        }

        var size = FluxNoise * Math.Sqrt(Elementwise.Dot(error, error)) / signal;
        var measured = signal > CorrectionConstants.LeastVariationForImage * noise && size < CorrectionConstants.LargestImageError;
        Elementwise.Scale(error, measured ? 1 / signal : 0, error);
        return error;
    }

    /// <summary>The unit vectors along which the residuals vary more than noise can, with their singular values, by power iteration. The residuals are used up.</summary>
    private List<(double[] Direction, double Size)> Components(TimeBins bins, RowMatrix residuals, double[] imageError)
    {
        var mean = new double[rootWeights.Length];
        for (var bin = 0; bin < bins.Count; bin++)
        {
            Elementwise.AddScaled(imageError, -Elementwise.Dot(bins.Images[bin], Flux), residuals[bin]);
            Elementwise.AddScaled(residuals[bin], 1.0 / bins.Count, mean);
        }

        for (var bin = 0; bin < bins.Count; bin++)
        {
            Elementwise.AddScaled(mean, -1, residuals[bin]);
            Elementwise.Scale(residuals[bin], Math.Sqrt(bins.Weights[bin]), residuals[bin]);
        }

        // The largest squared singular value of a matrix of unit noise (Marchenko and Pastur).
        var noiseEdge = Math.Pow(Math.Sqrt(bins.Count) + Math.Sqrt(pixels), 2);
        var components = new List<(double[] Direction, double Size)>();
        var padded = new double[RowMatrix.Padded(bins.Count)];
        var series = padded.AsSpan(0, bins.Count);
        while (components.Count < CorrectionConstants.MostComponents)
        {
            var component = LargestRow(residuals);
            for (var step = 0; step < PowerSteps; step++)
            {
                residuals.Project(component, series);
                Array.Clear(component);
                residuals.Accumulate(series, component);
                Elementwise.Scale(component, 1 / Math.Sqrt(Elementwise.Dot(component, component)), component);
            }

            residuals.Project(component, series);
            var variance = Elementwise.Dot(padded, padded);
            if (!(variance > CorrectionConstants.LeastComponentVariance * noiseEdge))
            {
                break;
            }

            components.Add((component, Math.Sqrt(variance)));
            for (var bin = 0; bin < bins.Count; bin++)
            {
                Elementwise.AddScaled(component, -series[bin], residuals[bin]);
            }
        }

        return components;
    }

    private static double[] LargestRow(RowMatrix matrix)
    {
        var largest = 0;
        var most = 0.0;
        for (var row = 0; row < matrix.Rows; row++)
        {
            var square = Elementwise.Dot(matrix[row], matrix[row]);
            if (square > most)
            {
                largest = row;
                most = square;
            }
        }

        return matrix[largest].ToArray();
    }
}
