using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// The instrument's series, as filters of the pixels that are blind to the target: the sky's level and slopes, and the principal components
/// of what the templates leave. Each is scaled by the prior's width for its share of the flux, so that its coefficient has a unit prior.
/// </summary>
internal sealed class Instrument
{
    private const int SkyTerms = PixelFilters.SkyTerms;

    // An aperture sum over a saturated star has no filter to take a reach from. This share of its noise is that of a filter of about nine pixels.
    private const double ApertureReach = 1.0 / 3;

    private readonly PixelFilters filters;
    private readonly RowMatrix directions;
    private readonly double[] meanResidual;

    // For white images, one in each row.
    private readonly RowMatrix regressorFilters;

    /// <param name="bins">The pixels.</param>
    /// <param name="filters">The stamp's filters.</param>
    /// <param name="apertureNoise">For a saturated star, which no filter can measure, the noise of its flux in e-/s.</param>
    public Instrument(TimeBins bins, PixelFilters filters, double? apertureNoise)
    {
        this.filters = filters;
        var (all, shown) = (new CoarseGrid(bins.Cells, bins.Weights), new CoarseGrid(bins.Cells, bins.Shown));
        (directions, meanResidual) = Components(all, bins, filters);
        var outputs = bins.Filtered(
        [
            .. Enumerable.Range(0, filters.Count).Select(term => filters.ForRates(filters[term])),
            .. Enumerable.Range(0, directions.Rows).Select(row => filters.ForRates(directions[row])),
        ]);
        Flux = outputs[0][..bins.Count].ToArray();
        OtherSources = [.. Enumerable.Range(1 + SkyTerms, filters.Count - 1 - SkyTerms).Select(term => outputs[term].ToArray())];

        Series = new(SkyTerms + directions.Rows, bins.Count);
        regressorFilters = new(Series.Rows, filters.Pixels);
        var (star, fluxNoise) = (shown.Curvatures(bins.Flux), filters.FluxNoise);
        for (var row = 0; row < Series.Rows; row++)
        {
            var sky = row < SkyTerms;
            outputs[sky ? 1 + row : filters.Count + row - SkyTerms].CopyTo(Series[row]);
            (sky ? filters[1 + row] : directions[row - SkyTerms]).CopyTo(regressorFilters[row]);
            var copy = sky ? 0 : ShareOfStar(shown.Curvatures(Series[row]), star, CorrectionConstants.ImageErrorSpread / fluxNoise);
            Elementwise.AddScaled(outputs[0], -copy, Series[row]);
            Elementwise.AddScaled(filters[0], -copy, regressorFilters[row]);
            Moments.Centre(Series[row][..bins.Count]);
        }

        (Widths, Unbounded) = ScaleByPriors(all, apertureNoise);
    }

    /// <summary>Each series in the fine bins, about its mean, in a row; e-/s.</summary>
    public RowMatrix Series { get; }

    /// <summary>The width by which each was scaled. For a component, that is also its photon noise in a usual cadence.</summary>
    public double[] Widths { get; }

    /// <summary>For each series, how many times wider its prior would be if the fit had removed nothing of the drift.</summary>
    public double[] Unbounded { get; }

    /// <summary>The output of the target's filter in the fine bins, in e-/s.</summary>
    public double[] Flux { get; }

    /// <summary>That of each other source's.</summary>
    public IReadOnlyList<double[]> OtherSources { get; }

    /// <summary>The filter for white images that gives a sum of the series.</summary>
    public double[] Filter(ReadOnlySpan<double> coefficients)
    {
        var filter = new double[regressorFilters.Stride];
        regressorFilters.Accumulate(coefficients, filter);
        return filter;
    }

    /// <summary>Sets a padded white image to what neither the templates nor the components explain of a row of images in e-/s.</summary>
    public void Unexplained(SingleMatrix images, int row, Span<double> white)
    {
        filters.Residual(images, row, white);
        Elementwise.AddScaled(meanResidual, -1, white);
        for (var component = 0; component < directions.Rows; component++)
        {
            Elementwise.AddScaled(directions[component], -Elementwise.Dot<double>(directions[component], white), white);
        }
    }

    /// <summary>For each pixel, the share of a change in it alone that is left unexplained there. Padded.</summary>
    public double[] UnexplainedShares()
    {
        var explained = filters.Leverages();
        for (var component = 0; component < directions.Rows; component++)
        {
            Elementwise.MultiplyAdd<double>(directions[component], directions[component], explained);
        }

        return Array.ConvertAll(explained, share => Math.Max(1 - share, 1e-3));
    }

    /// <summary>The unit vectors along which the residual images vary more than noise can, and those images' mean.</summary>
    private static (RowMatrix Directions, double[] Mean) Components(CoarseGrid grid, TimeBins bins, PixelFilters filters)
    {
        var images = grid.Images(bins.Images);
        var residuals = new RowMatrix(grid.Count, filters.Pixels);
        var mean = new double[residuals.Stride];
        for (var bin = 0; bin < grid.Count; bin++)
        {
            filters.Residual(images, bin, residuals[bin]);
            Elementwise.AddScaled(residuals[bin], 1.0 / grid.Count, mean);
        }

        for (var bin = 0; bin < grid.Count; bin++)
        {
            Elementwise.AddScaled(mean, -1, residuals[bin]);
            Elementwise.Scale(residuals[bin], Math.Sqrt(grid.Weights[bin]), residuals[bin]);
        }

        var least = CorrectionConstants.LeastComponentVariance * PrincipalComponents.NoiseEdge(grid.Count, filters.Pixels);
        var components = PrincipalComponents.Of(residuals, least, CorrectionConstants.MostComponents);
        var directions = new RowMatrix(components.Count, filters.Pixels);
        for (var row = 0; row < directions.Rows; row++)
        {
            components[row].Direction.CopyTo(directions[row]);
        }

        return (directions, mean);
    }

    /// <summary>
    /// What a component gains for each e-/s of the target, whose true image is not quite the PRF. Left in, that copy of a variable star would be
    /// regressed out of it. It is a robust regression of second differences in time, where the star outweighs the instrument, with a normal prior.
    /// </summary>
    private static double ShareOfStar(double[] component, double[] star, double spread)
    {
        var (share, misses) = (0.0, new double[star.Length]);
        for (var pass = 0; pass < 3; pass++)
        {
            for (var i = 0; i < star.Length; i++)
            {
                misses[i] = Math.Abs(component[i] - (share * star[i]));
            }

            var usual = Math.Max(Robust.SigmaPerMad * Robust.Median(misses), 1);
            double score = 0, information = 1 / (spread * spread);
            for (var i = 0; i < star.Length; i++)
            {
                var weight = 1 / ((usual * usual) + (misses[i] * misses[i] / 4));
                score += weight * star[i] * component[i];
                information += weight * star[i] * star[i];
            }

            share = score / information;
        }

        return share;
    }

    /// <summary>Bounds each series by what its pixels could add to the flux.</summary>
    private (double[] Widths, double[] Unbounded) ScaleByPriors(CoarseGrid grid, double? apertureNoise)
    {
        // For each unit of a series, and in e-/s rms.
        var (unitReaches, reaches) = (new double[Series.Rows], new double[Series.Rows]);
        var weighted = new double[directions.Stride];
        for (var row = SkyTerms; row < Series.Rows; row++)
        {
            Elementwise.Multiply(directions[row - SkyTerms], filters[0], weighted);
            unitReaches[row] = ApertureReach * apertureNoise ?? Math.Sqrt(Elementwise.Dot<double>(weighted, weighted));
            var series = grid.Centred(Series[row]);
            Elementwise.Multiply<double>(series, series, series);
            var variance = Elementwise.Dot<double>(grid.Weights, series.AsSpan(0, grid.Count)) / Elementwise.Sum<double>(grid.Weights);
            reaches[row] = unitReaches[row] * Math.Sqrt(variance);
        }

        var bound = CorrectionConstants.DriftSpread * Math.Sqrt(Elementwise.Dot<double>(reaches, reaches));
        var (widths, unbounded) = (new double[Series.Rows], new double[Series.Rows]);
        for (var row = 0; row < Series.Rows; row++)
        {
            unbounded[row] = reaches[row] > 0 ? double.Hypot(1, CorrectionConstants.ComponentSpread * reaches[row] / bound) : 1;
            var width = widths[row] = row < SkyTerms ? CorrectionConstants.SkySpread : CorrectionConstants.ComponentSpread * unitReaches[row] / unbounded[row];
            Elementwise.Scale(Series[row], width, Series[row]);
            Elementwise.Scale(regressorFilters[row], width, regressorFilters[row]);
        }

        return (widths, unbounded);
    }
}
