using Photometry.Core.Algebra;

namespace Photometry.Core.Systematics;

/// <summary>The means of a stamp's pixels and of its target's flux in those fine bins that have data.</summary>
/// <param name="Images">Each bin's mean image less the median image, in e-/s. Rows past the last bin mean nothing.</param>
/// <param name="Cells">Each bin's place on a regular grid.</param>
/// <param name="Days">Each bin's mean time.</param>
/// <param name="Flux">Each bin's mean flux, in e-/s.</param>
/// <param name="Weights">How many usual cadences each bin is worth.</param>
/// <param name="Shown">The same, but 0 for a bin that holds a masked frame.</param>
internal sealed record TimeBins(SingleMatrix Images, int[] Cells, double[] Days, double[] Flux, double[] Weights, double[] Shown)
{
    /// <summary>In cells. The instrument is taken to change smoothly across a gap no longer than this.</summary>
    public const int LongestGap = 6;

    public int Count => Cells.Length;

    /// <summary>A bin that lacks a pixel of the median image is left out.</summary>
    public static TimeBins Of(StampSeries stamp)
    {
        var times = stamp.Frames.Days.Span;
        var start = times[0] - (stamp.Frames.StepDays / 2);
        var room = (int)Math.Min(times.Length, 1 + ((times[^1] - start) / stamp.BinDays));
        var images = new SingleMatrix(room, stamp.Median.Length, pinned: false);
        var (cells, days, flux, weights, shown) = (new int[room], new double[room], new double[room], new double[room], new double[room]);
        var count = 0;
        for (var frame = 0; frame < times.Length;)
        {
            var cell = (int)((times[frame] - start) / stamp.BinDays);
            var image = images[count];
            var (weight, time, light, uses) = (0.0, 0.0, 0.0, FrameUse.None);
            for (; frame < times.Length && (int)((times[frame] - start) / stamp.BinDays) == cell; frame++)
            {
                if ((stamp.Uses[frame] & FrameUse.Binned) != 0)
                {
                    var own = stamp.Weights[frame];
                    (weight, time, light, uses) = (weight + own, time + (own * times[frame]), light + (own * stamp.Flux[frame]), uses | stamp.Uses[frame]);
                    stamp.AddChange(frame, (float)own, image);
                }
            }

            if (weight > 0 && double.IsFinite(Elementwise.Sum<float>(image)))
            {
                Elementwise.Scale(image, 1 / weight, image);
                (cells[count], days[count], flux[count], weights[count]) = (cell, time / weight, light / weight, weight);
                shown[count++] = (uses & FrameUse.Masked) == 0 ? weight : 0;
            }
            else
            {
                image.Clear();
            }
        }

        return new(images, cells[..count], days[..count], flux[..count], weights[..count], shown[..count]);
    }

    /// <summary>The output of each filter, in a row.</summary>
    public RowMatrix Filtered(IReadOnlyList<double[]> filters)
    {
        var narrow = new SingleMatrix(filters.Count, Images.Stride, pinned: false);
        for (var row = 0; row < filters.Count; row++)
        {
            narrow.Set(row, filters[row]);
        }

        var series = new RowMatrix(filters.Count, Count);
        Span<float> outputs = stackalloc float[filters.Count];
        for (var bin = 0; bin < Count; bin++)
        {
            narrow.Project(Images[bin], outputs);
            for (var row = 0; row < outputs.Length; row++)
            {
                series[row][bin] = outputs[row];
            }
        }

        return series;
    }
}
