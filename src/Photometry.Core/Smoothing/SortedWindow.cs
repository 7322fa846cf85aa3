using Photometry.Core.Simd;

namespace Photometry.Core.Smoothing;

/// <summary>A short window that slides along a series, kept in order, so that its median and MAD cost no selection.</summary>
internal sealed class SortedWindow(int capacity)
{
    private readonly double[] sorted = new double[capacity];
    private int first;
    private int end;

    /// <summary>Moves on to the values from one index up to another, and gives their median and unscaled median absolute deviation.</summary>
    /// <param name="values">All finite, and the same in every call.</param>
    /// <param name="newFirst">No earlier than before.</param>
    /// <param name="newEnd">No earlier than before, and at most the capacity beyond <paramref name="newFirst"/>.</param>
    public (double Median, double Deviation) MoveTo(ReadOnlySpan<double> values, int newFirst, int newEnd)
    {
        for (; first < Math.Min(newFirst, end); first++)
        {
            var held = sorted.AsSpan(0, end - first);
            var at = held.IndexOf(values[first]);
            held[(at + 1)..].CopyTo(held[at..]);
        }

        for ((first, end) = (newFirst, Math.Max(end, newFirst)); end < newEnd; end++)
        {
            var at = end - first;
            for (; at > 0 && sorted[at - 1] > values[end]; at--)
            {
                sorted[at] = sorted[at - 1];
            }

            sorted[at] = values[end];
        }

        var (lower, upper) = ((end - first - 1) / 2, (end - first) / 2);
        var median = (sorted[lower] / 2) + (sorted[upper] / 2);
        var deviation = Distance(median, lower);
        return (median, lower == upper ? deviation : (deviation + Distance(median, upper)) / 2);
    }

    /// <summary>The distance from the median of a given zero-based rank. The values that are no further from it lie side by side.</summary>
    private double Distance(double median, int rank)
    {
        var least = double.PositiveInfinity;
        for (var i = 0; i + rank < end - first; i++)
        {
            least = Arithmetic.Min(Arithmetic.Max(median - sorted[i], sorted[i + rank] - median), least);
        }

        return least;
    }
}
