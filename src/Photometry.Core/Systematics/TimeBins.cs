using Photometry.Core.Algebra;
using Photometry.Core.FrameFitting;
using Photometry.Core.Simd;

namespace Photometry.Core.Systematics;

/// <summary>The means of a stamp's pixels and of its target's flux in those bins of a regular grid that have data.</summary>
internal sealed class TimeBins
{
    private TimeBins(int capacity, int pixels)
    {
        Images = new(capacity, pixels);
        Cells = new int[capacity];
        Days = new double[capacity];
        Flux = new double[capacity];
        Weights = new double[capacity];
    }

    public int Count { get; private set; }

    /// <summary>Each bin's mean image less the median image, in e-/s.</summary>
    public RowMatrix Images { get; }

    /// <summary>Each bin's place on the grid.</summary>
    public int[] Cells { get; }

    /// <summary>Each bin's mean time.</summary>
    public double[] Days { get; }

    /// <summary>Each bin's mean flux, in e-/s.</summary>
    public double[] Flux { get; }

    /// <summary>How many usual cadences each bin is worth.</summary>
    public double[] Weights { get; }

    /// <param name="series">The frames.</param>
    /// <param name="flux">Each frame's flux, in e-/s.</param>
    /// <param name="weights">How many usual cadences each frame is worth; 0 leaves it out. A bin that lacks a pixel is left out.</param>
    /// <param name="median">The median image, in e-/s; NaN for a pixel to leave out.</param>
    /// <param name="widthDays">The grid's step.</param>
    public static TimeBins Of(FrameSeries series, ReadOnlySpan<double> flux, ReadOnlySpan<double> weights, double[] median, double widthDays)
    {
        var days = series.Days.Span;
        var start = days[0] - (series.StepDays / 2);
        var bins = new TimeBins((int)Math.Min(series.Count, 1 + ((days[^1] - start) / widthDays)), median.Length);
        var usual = SingleMatrix.Rounded(median, float.NaN);
        var sum = new SingleMatrix(1, median.Length);
        var rows = series.Rows.Span;
        for (var i = 0; i < days.Length; i++)
        {
            if (weights[i] > 0)
            {
                var cell = (int)((days[i] - start) / widthDays);
                if (bins.Count > 0 && cell != bins.Cells[bins.Count - 1])
                {
                    bins.TakeImage(sum);
                }

                bins.Add(cell, days[i], flux[i], weights[i]);
                series.Cube.PrefetchAfter(rows[i]);
                AddDifference(series.Cube.PaddedFrame(rows[i]), usual, (float)weights[i], sum[0]);
            }
        }

        if (bins.Count > 0)
        {
            bins.TakeImage(sum);
        }

        return bins.Averaged();
    }

    /// <summary>The same data on a grid of at most <see cref="CorrectionConstants.CoarseBins"/> cells.</summary>
    public TimeBins Coarsened()
    {
        var coarse = new TimeBins(CorrectionConstants.CoarseBins, Images.Columns);
        for (var bin = 0; bin < Count; bin++)
        {
            coarse.Add(CoarseCell(bin), Days[bin], Flux[bin], Weights[bin]);
            Elementwise.AddScaled(Images[bin], Weights[bin], coarse.Images[coarse.Count - 1]);
        }

        for (var bin = 0; bin < coarse.Count; bin++)
        {
            Elementwise.Scale(coarse.Images[bin], 1 / coarse.Weights[bin], coarse.Images[bin]);
        }

        return coarse.Averaged();
    }

    /// <summary>The means of a series on these bins in the bins of <see cref="Coarsened"/>.</summary>
    public double[] CoarseMeans(double[] series, TimeBins coarse)
    {
        var means = new double[coarse.Count];
        for (int bin = 0, at = 0; bin < Count; bin++)
        {
            at += CoarseCell(bin) == coarse.Cells[at] ? 0 : 1;
            means[at] += series[bin] * Weights[bin] / coarse.Weights[at];
        }

        return means;
    }

    private int CoarseCell(int bin) => (Cells[bin] - Cells[0]) / (1 + ((Cells[Count - 1] - Cells[0]) / CorrectionConstants.CoarseBins));

    /// <summary>A pixel that the usual image lacks adds nothing.</summary>
    private static void AddDifference(ReadOnlySpan<float> frame, ReadOnlySpan<float> usual, float weight, Span<float> sum)
    {
        var weights = Lanes<float>.All(weight);
        for (nint at = 0; at < usual.Length; at += Lanes<float>.Count)
        {
            var level = Lanes<float>.Load(usual, at);
            weights.MultiplyAdd(level.AtMost(level) & (Lanes<float>.Load(frame, at) - level), Lanes<float>.Load(sum, at)).Store(sum, at);
        }
    }

    private void Add(int cell, double days, double flux, double weight)
    {
        if (Count == 0 || cell != Cells[Count - 1])
        {
            Cells[Count++] = cell;
        }

        Days[Count - 1] += weight * days;
        Flux[Count - 1] += weight * flux;
        Weights[Count - 1] += weight;
    }

    /// <summary>Ends the last bin, or takes it back if it lacks a pixel that the median image has.</summary>
    private void TakeImage(SingleMatrix sum)
    {
        var last = Count - 1;
        var image = Images[last];
        sum.Get(0, image);
        sum[0].Clear();
        Elementwise.Scale(image, 1 / Weights[last], image);
        if (!double.IsFinite(Elementwise.Sum(image)))
        {
            Days[last] = Flux[last] = Weights[last] = 0;
            Count = last;
        }
    }

    /// <summary>Turns the sums of times and fluxes into means.</summary>
    private TimeBins Averaged()
    {
        for (var bin = 0; bin < Count; bin++)
        {
            Days[bin] /= Weights[bin];
            Flux[bin] /= Weights[bin];
        }

        return this;
    }
}
