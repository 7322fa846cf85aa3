namespace Photometry.Core.Smoothing;

/// <summary>Completes a trend that is known at some of its times.</summary>
internal static class Interpolation
{
    /// <summary>Replaces each NaN by the straight line between its neighbours, or by the nearest value beyond the ends.</summary>
    /// <param name="days">The times, ascending.</param>
    /// <param name="values">Left as they are if all are NaN.</param>
    public static void FillGaps(ReadOnlySpan<double> days, Span<double> values)
    {
        var last = -1;
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
            {
                continue;
            }

            if (last < 0)
            {
                values[..i].Fill(values[i]);
            }
            else if (i > last + 1)
            {
                var slope = days[i] > days[last] ? (values[i] - values[last]) / (days[i] - days[last]) : 0;
                for (var between = last + 1; between < i; between++)
                {
                    values[between] = values[last] + (slope * (days[between] - days[last]));
                }
            }

            last = i;
        }

        if (last >= 0)
        {
            values[last..].Fill(values[last]);
        }
    }
}
