using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>Averages the fine bins into at most <see cref="CorrectionConstants.CoarseBins"/> over the time span.</summary>
internal sealed class CoarseGrid
{
    // Each fine bin's coarse bin, and its share of that bin's mean.
    private readonly int[] owners;
    private readonly double[] shares;

    /// <param name="fineCells">The fine bins' places on their grid.</param>
    /// <param name="fineWeights">How many usual cadences each is worth; 0 leaves it out.</param>
    public CoarseGrid(int[] fineCells, double[] fineWeights)
    {
        var width = 1 + ((fineCells[^1] - fineCells[0]) / CorrectionConstants.CoarseBins);
        var (cells, weights) = (new int[CorrectionConstants.CoarseBins], new double[CorrectionConstants.CoarseBins]);
        var (count, interrupted, afterGap) = (0, true, new bool[CorrectionConstants.CoarseBins]);
        owners = new int[fineCells.Length];
        for (int bin = 0, first = 0; bin < fineCells.Length; bin++)
        {
            interrupted |= bin > 0 && fineCells[bin] - fineCells[bin - 1] > width;
            if (fineWeights[bin] > 0)
            {
                var cell = (fineCells[bin] - fineCells[0]) / width;
                first = count == 0 ? cell : first;
                if (count == 0 || cell - first != cells[count - 1])
                {
                    (cells[count], afterGap[count], interrupted) = (cell - first, interrupted, false);
                    count++;
                }

                owners[bin] = count - 1;
                weights[count - 1] += fineWeights[bin];
            }
        }

        (Cells, Weights, AfterGap) = (cells[..count], weights[..count], afterGap[..count]);
        shares = new double[fineCells.Length];
        for (var bin = 0; bin < shares.Length; bin++)
        {
            shares[bin] = fineWeights[bin] > 0 ? fineWeights[bin] / Weights[owners[bin]] : 0;
        }
    }

    /// <summary>The place of each bin that has data, ascending from 0.</summary>
    public int[] Cells { get; }

    /// <summary>How many usual cadences each is worth.</summary>
    public double[] Weights { get; }

    /// <summary>Whether each follows a break in the observations, as the first does. Bins that were only left out are no break.</summary>
    public bool[] AfterGap { get; }

    public int Count => Cells.Length;

    /// <summary>A fine series' mean in each bin, padded.</summary>
    public double[] Means(ReadOnlySpan<double> fine)
    {
        var means = new double[RowMatrix.Padded(Count)];
        for (var bin = 0; bin < shares.Length; bin++)
        {
            means[owners[bin]] += shares[bin] * fine[bin];
        }

        return means;
    }

    /// <summary>The same less their mean.</summary>
    public double[] Centred(ReadOnlySpan<double> fine)
    {
        var means = Means(fine);
        Moments.Centre(means.AsSpan(0, Count));
        return means;
    }

    /// <summary>The same for each row.</summary>
    public RowMatrix Centred(RowMatrix fine)
    {
        var coarse = new RowMatrix(fine.Rows, Count);
        for (var row = 0; row < fine.Rows; row++)
        {
            Centred(fine[row]).CopyTo(coarse[row]);
        }

        return coarse;
    }

    /// <summary>Each bin's mean image.</summary>
    public SingleMatrix Images(SingleMatrix fine)
    {
        var images = new SingleMatrix(Count, fine.Stride, pinned: false);
        for (var bin = 0; bin < shares.Length; bin++)
        {
            Elementwise.AddScaled(fine[bin], shares[bin], images[owners[bin]]);
        }

        return images;
    }

    /// <summary>Each bin's noise variance. One that is only partly filled also samples the star's variation within a bin.</summary>
    /// <param name="fineFlux">In e-/s.</param>
    /// <param name="noise">That of a usual cadence, in e-/s.</param>
    public double[] Variances(double[] fineFlux, double noise)
    {
        var (means, spreads) = (Means(fineFlux), new double[Count]);
        for (var bin = 0; bin < shares.Length; bin++)
        {
            var deviation = fineFlux[bin] - means[owners[bin]];
            spreads[owners[bin]] += shares[bin] * deviation * deviation;
        }

        var (within, full) = (Robust.Median(spreads), Robust.Median(Weights));
        return Array.ConvertAll(Weights, weight => (noise * noise / weight) + (within * Math.Pow(Math.Max(1 - (weight / full), 0), 2)));
    }

    /// <summary>A fine series' second differences between adjacent bins, each over its noise if a usual cadence's is 1.</summary>
    public double[] Curvatures(ReadOnlySpan<double> fine)
    {
        var (means, curvatures, count) = (Means(fine), new double[Count], 0);
        for (var bin = 1; bin < Count - 1; bin++)
        {
            if (Cells[bin + 1] - Cells[bin - 1] == 2)
            {
                var noise = Math.Sqrt((1 / Weights[bin - 1]) + (4 / Weights[bin]) + (1 / Weights[bin + 1]));
                curvatures[count++] = (means[bin - 1] - (2 * means[bin]) + means[bin + 1]) / noise;
            }
        }

        return curvatures[..count];
    }
}
