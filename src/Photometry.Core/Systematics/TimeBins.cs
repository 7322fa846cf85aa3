using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Algebra;
using Photometry.Core.DifferenceImaging;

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
    /// <param name="weights">How many usual cadences each frame is worth; 0 leaves it out, as does a missing pixel.</param>
    /// <param name="median">The median image, in e-/s; NaN for a pixel to leave out.</param>
    /// <param name="widthDays">The grid's step.</param>
    public static TimeBins Of(FrameSeries series, ReadOnlySpan<double> flux, ReadOnlySpan<double> weights, double[] median, double widthDays)
    {
        var days = series.Days.Span;
        var start = days[0] - (series.StepDays / 2);
        var bins = new TimeBins((int)Math.Min(series.Count, 1 + ((days[^1] - start) / widthDays)), median.Length);
        var usual = new Vector<float>[(median.Length + Vector<float>.Count - 1) / Vector<float>.Count];
        var frame = new Vector<float>[usual.Length];
        var sum = new Vector<float>[usual.Length];
        var usualRates = MemoryMarshal.Cast<Vector<float>, float>(usual.AsSpan());
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            usualRates[pixel] = (float)median[pixel];
        }

        for (var i = 0; i < days.Length; i++)
        {
            series[i].CopyTo(MemoryMarshal.Cast<Vector<float>, float>(frame.AsSpan()));
            if (!(weights[i] > 0) || !TrySubtract(frame, usual))
            {
                continue;
            }

            var cell = (int)((days[i] - start) / widthDays);
            if (bins.Count > 0 && cell != bins.Cells[bins.Count - 1])
            {
                bins.TakeImage(sum);
            }

            bins.Add(cell, days[i], flux[i], weights[i]);
            for (var at = 0; at < sum.Length; at++)
            {
                sum[at] += (float)weights[i] * frame[at];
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

    /// <summary>Takes the median image off a frame. False if the frame lacks a pixel that the median has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TrySubtract(Span<Vector<float>> frame, ReadOnlySpan<Vector<float>> usual)
    {
        var total = Vector<float>.Zero;
        for (var at = 0; at < frame.Length; at++)
        {
            frame[at] = Vector.ConditionalSelect(Vector.Equals(usual[at], usual[at]), frame[at] - usual[at], Vector<float>.Zero);
            total += frame[at];
        }

        return float.IsFinite(Vector.Sum(total));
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

    private void TakeImage(Vector<float>[] sum)
    {
        var rates = MemoryMarshal.Cast<Vector<float>, float>(sum.AsSpan());
        var image = Images[Count - 1];
        for (var pixel = 0; pixel < Images.Columns; pixel++)
        {
            image[pixel] = rates[pixel];
        }

        rates.Clear();
    }

    private TimeBins Averaged()
    {
        for (var bin = 0; bin < Count; bin++)
        {
            Days[bin] /= Weights[bin];
            Flux[bin] /= Weights[bin];
            Elementwise.Scale(Images[bin], 1 / Weights[bin], Images[bin]);
        }

        return this;
    }
}
