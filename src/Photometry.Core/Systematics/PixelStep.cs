using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>A sudden, lasting change of one pixel under the target, as when a particle hit costs it some of its sensitivity.</summary>
/// <param name="Pixel">Its index.</param>
/// <param name="Day">When it changed.</param>
/// <param name="FluxChange">What that does to a fit of the target's PRF, in e-/s.</param>
internal sealed record PixelStep(int Pixel, double Day, double FluxChange)
{
    // The pixels searched, which are those with most of the target's light.
    private const int Searched = 16;

    // A change is the mean of so many fine bins less that of as many before. The fit rejects a pixel for some hours around its step, so they may span more.
    private const int Reach = 6;
    private const int LongestSpan = 30;

    // Real stamps without a step reach about 25.
    private const double LeastChiSquare = 50;

    /// <summary>
    /// The most significant step, if there is one. The usual covariance of the pixels' changes predicts each from the others, whatever the pointing
    /// does. A step is a change of one pixel that fails that prediction while the others pass.
    /// </summary>
    /// <param name="bins">The pixels.</param>
    /// <param name="rootWeights">One over each pixel's noise in a usual cadence; 0 leaves it out.</param>
    /// <param name="sources">The images of the target and of its variable neighbours, which may change as they like.</param>
    public static PixelStep? Find(TimeBins bins, double[] rootWeights, IReadOnlyList<double[]> sources)
    {
        var target = new double[sources[0].Length];
        for (var pixel = 0; pixel < target.Length; pixel++)
        {
            target[pixel] = rootWeights[pixel] > 0 ? sources[0][pixel] * rootWeights[pixel] : 0;
        }

        int[] pixels = [.. Enumerable.Range(0, target.Length).Where(pixel => target[pixel] > 0).OrderByDescending(pixel => target[pixel]).Take(Searched)];
        if (pixels.Length < Searched)
        {
            return null;
        }

        var (changes, noises) = Changes(bins, rootWeights, pixels);
        List<double[]> free = [.. sources.Select(source => Array.ConvertAll(pixels, pixel => source[pixel] * rootWeights[pixel]))];
        free.Add(Array.ConvertAll(pixels, pixel => rootWeights[pixel]));
        if (Precision(changes, free) is not var (precision, scores))
        {
            return null;
        }

        var (found, most) = ((PixelStep?)null, LeastChiSquare);
        for (var row = 0; row < changes.Rows; row++)
        {
            var total = Elementwise.Dot<double>(scores[row], changes[row]);
            for (var i = 0; total > most && i < Searched; i++)
            {
                var height = scores[row][i] / precision[i][i];
                var own = height * scores[row][i];
                var chiSquare = own / Math.Pow(Math.Max((total - own) / Searched, 1), 2);
                if (chiSquare > most)
                {
                    var change = height * noises[row] / Reach * target[pixels[i]] / Elementwise.Dot<double>(target, target);
                    (found, most) = (new(pixels[i], (bins.Days[row + Reach - 1] + bins.Days[row + Reach]) / 2, change), chiSquare);
                }
            }
        }

        return found;
    }

    /// <summary>What the step may add to the fitted flux at some times: a part that lasts, and one that heals in about a day.</summary>
    public double[][] Shapes(double[] days) =>
        [Array.ConvertAll(days, day => day > Day ? FluxChange : 0), Array.ConvertAll(days, day => day > Day ? FluxChange * Math.Exp(Day - day) : 0)];

    /// <summary>The pixels' changes at each time, in a row, over their photon noise; and that noise, in units of a usual cadence's.</summary>
    private static (RowMatrix Changes, double[] Noises) Changes(TimeBins bins, double[] rootWeights, int[] pixels)
    {
        var sums = new RowMatrix(bins.Count + 1, Searched);
        var variances = new double[bins.Count + 1];
        for (var bin = 0; bin < bins.Count; bin++)
        {
            Span<double> before = sums[bin], after = sums[bin + 1];
            var image = bins.Images[bin];
            for (var i = 0; i < pixels.Length; i++)
            {
                after[i] = before[i] + (image[pixels[i]] * rootWeights[pixels[i]]);
            }

            variances[bin + 1] = variances[bin] + (1 / bins.Weights[bin]);
        }

        var changes = new RowMatrix(bins.Count + 1 - (2 * Reach), Searched);
        var noises = new double[changes.Rows];
        for (var row = 0; row < changes.Rows; row++)
        {
            noises[row] = Math.Sqrt(variances[row + (2 * Reach)] - variances[row]);
            var scale = bins.Cells[row + (2 * Reach) - 1] - bins.Cells[row] <= LongestSpan ? 1 / noises[row] : 0;
            Elementwise.AddScaledDifference(sums[row + (2 * Reach)], sums[row + Reach], scale, changes[row]);
            Elementwise.AddScaledDifference(sums[row], sums[row + Reach], scale, changes[row]);
        }

        return (changes, noises);
    }

    /// <summary>The inverse of the changes' covariance, estimated again without its outliers, and each change times it.</summary>
    private static (RowMatrix Precision, RowMatrix Scores)? Precision(RowMatrix changes, List<double[]> free)
    {
        var (matrix, factor, scores) = (new RowMatrix(Searched, Searched), new InverseFactor(Searched), new RowMatrix(changes.Rows, Searched));
        for (var pass = 0; pass < 2; pass++)
        {
            // The scores' room holds the weighted changes first.
            for (var row = 0; row < changes.Rows; row++)
            {
                var weight = 2 * Searched / Math.Max(Elementwise.Dot<double>(scores[row], changes[row]), 2 * Searched);
                Elementwise.Scale(changes[row], weight / Math.Sqrt(changes.Rows), scores[row]);
            }

            matrix.Clear();
            scores.AddOuterProducts(scores.Rows, matrix);
            for (var i = 0; i < Searched; i++)
            {
                // A part of the photon noise keeps a short series' covariance from being too small in any direction.
                matrix[i][i] += 0.3;
                foreach (var image in free)
                {
                    Elementwise.AddScaled(image, 1e6 * image[i] / (Elementwise.Dot<double>(image, image) + double.Epsilon), matrix[i]);
                }
            }

            if (!factor.TryFactor(matrix, Searched))
            {
                return null;
            }

            factor.Invert(matrix);
            scores.Clear();
            matrix.AccumulateAll(changes, scores);
        }

        return (matrix, scores);
    }
}
