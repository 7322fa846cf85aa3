using Photometry.Core.Statistics;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>The noise of one-hour means, measured from the means themselves so that correlated noise shows.</summary>
internal static class HourNoise
{
    private const double HourDays = 1.0 / 24;
    private const double LeastFill = 0.75;
    private const int LeastHours = 3;
    private const double ClipSigmas = 5;

    // Among fewer hours than this, the robust spread is too unsure to clip by.
    private const int LeastHoursToClip = 20;

    /// <summary>The sample standard deviation of the means of separate hours, less flares and eclipses; NaN for too few hours.</summary>
    /// <param name="days">The times, ascending.</param>
    /// <param name="values">All finite.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    public static double Of(ReadOnlySpan<double> days, ReadOnlySpan<double> values, double cadenceDays)
    {
        var full = Math.Round(HourDays / cadenceDays);
        using var scratch = new Scratch<double>(values.Length);
        var count = 0;
        for (int start = 0, end; start < values.Length && full >= 1; start = end)
        {
            // Ending half a cadence early keeps the barycentric drift of the times from changing the count.
            var limit = days[start] + ((full - 0.5) * cadenceDays);
            var sum = values[start];
            for (end = start + 1; end < values.Length && days[end] < limit; end++)
            {
                sum += values[end];
            }

            if (end - start >= LeastFill * full)
            {
                scratch.Span[count++] = sum / (end - start);
            }
        }

        var means = scratch.Span[..count];
        if (count >= LeastHoursToClip)
        {
            var (median, spread) = Robust.MedianAndSpread(means);
            count = 0;
            foreach (var mean in means)
            {
                means[count] = mean;
                count += Math.Abs(mean - median) <= ClipSigmas * spread ? 1 : 0;
            }
        }

        return count < LeastHours ? double.NaN : Moments.SampleStd(means[..count]);
    }
}
