using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Output.Sectors;

/// <summary>The stretches of time for which a joined curve already has a flux.</summary>
internal sealed class TimeCoverage
{
    /// <summary>
    /// A shorter hole stays a hole. It is most often a cadence that the mission flagged, and a lone point from another
    /// result would stand out by its different noise.
    /// </summary>
    public const double LongestHoleDays = 0.1;

    // Successive exposures touch, and the barycentric correction stretches them, so a slight overlap is none.
    private const double ExposureShare = 0.8;

    // Ascending, and none touching another.
    private readonly List<TimeWindow> stretches = [];

    /// <summary>Whether any of the exposure centred on a time is covered.</summary>
    public bool Overlaps(double day, double cadenceDays)
    {
        var reach = ExposureShare * cadenceDays / 2;
        var next = FirstEndingFrom(day - reach);
        return next < stretches.Count && stretches[next].Start <= day + reach;
    }

    /// <summary>Covers the exposures centred on some ascending times, and the short holes between them.</summary>
    public void Add(ReadOnlySpan<double> days, double cadenceDays)
    {
        var start = 0;
        while (start < days.Length)
        {
            var end = Timeline.EndOfStretch(days, start, LongestHoleDays + cadenceDays);
            Add(new TimeWindow(days[start] - (cadenceDays / 2), days[end - 1] + (cadenceDays / 2)));
            start = end;
        }
    }

    private void Add(TimeWindow stretch)
    {
        var place = FirstEndingFrom(stretch.Start);
        while (place < stretches.Count && stretches[place].Start <= stretch.End)
        {
            stretch = new(Math.Min(stretch.Start, stretches[place].Start), Math.Max(stretch.End, stretches[place].End));
            stretches.RemoveAt(place);
        }

        stretches.Insert(place, stretch);
    }

    private int FirstEndingFrom(double day)
    {
        var low = 0;
        var high = stretches.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (stretches[middle].End < day)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
