using System.Runtime.InteropServices;
using Photometry.Core.Simd;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>Groups cadences into bins of equal length, so that any curve on them becomes an evenly sampled series.</summary>
internal sealed class EvenBins
{
    private const double LeastFill = 0.75;

    // A longer gap is cut to this many bins, which no filter here reaches across. So a wild time cannot exhaust the memory.
    private const int LongestGap = 32;

    private readonly int cadencesPerBin;

    // The index after each bin's last cadence.
    private readonly List<int> ends = [];

    /// <param name="days">The cadences' times, ascending.</param>
    /// <param name="cadenceDays">The usual step in time. If it is unknown there are no bins.</param>
    /// <param name="minutes">A bin is the whole number of cadences nearest to this, and at least one.</param>
    public EvenBins(ReadOnlySpan<double> days, double cadenceDays, double minutes)
    {
        cadencesPerBin = (int)Math.Clamp(Math.Round(minutes / TimeSpan.MinutesPerDay / cadenceDays), 1, 1e6);
        Hours = cadencesPerBin * cadenceDays * TimeSpan.HoursPerDay;
        if (days.IsEmpty || !(cadenceDays > 0))
        {
            return;
        }

        // Counting steps keeps the barycentric drift of the times from moving a cadence to another bin.
        var perDay = 1 / cadenceDays;
        var place = 0;
        for (var i = 1; i < days.Length; i++)
        {
            place += (int)Arithmetic.Min(((days[i] - days[i - 1]) * perDay) + 0.5, LongestGap * cadencesPerBin);
            for (; place >= cadencesPerBin; place -= cadencesPerBin)
            {
                ends.Add(i);
            }
        }

        ends.Add(days.Length);
    }

    /// <summary>The length of a bin.</summary>
    public double Hours { get; }

    public int Count => ends.Count;

    /// <summary>Writes each bin's mean less <paramref name="level"/>, or NaN if over a quarter of its cadences are missing.</summary>
    /// <param name="values">One for each cadence.</param>
    /// <param name="level">Taken off every mean.</param>
    /// <param name="means">One for each bin.</param>
    public void Average(ReadOnlySpan<double> values, double level, Span<double> means)
    {
        var start = 0;
        var ends = CollectionsMarshal.AsSpan(this.ends);
        for (var bin = 0; bin < means.Length; bin++)
        {
            var members = values[start..ends[bin]];
            var sum = 0.0;
            foreach (var value in members)
            {
                sum += value;
            }

            means[bin] = members.Length >= LeastFill * cadencesPerBin ? (sum / members.Length) - level : double.NaN;
            start += members.Length;
        }
    }
}
