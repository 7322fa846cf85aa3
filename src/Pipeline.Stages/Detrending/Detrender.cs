using Photometry.Core.Smoothing;
using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Detrending;

/// <summary>Finds the trend of any curve on one file's rows, so that all of them are treated alike.</summary>
internal sealed class Detrender
{
    // A trend must be this many of its own errors above zero to be divided by, and the whole curve's level twice that.
    private const double LeastSignificance = 5;

    // A curve that spends a greater share of its time about zero is refused whole: its level says nothing of the star.
    private const double MostNearZero = 0.1;

    // A shorter window follows the noise, and the detrended curve would seem to have none.
    private const int LeastWindow = 5;

    private readonly Timeline timeline;
    private readonly DetrendSettings settings;
    private readonly bool[] inTransit;

    // The number of cadences in a window, made odd.
    private readonly int window;

    public Detrender(Timeline timeline, DetrendSettings settings)
    {
        this.timeline = timeline;
        this.settings = settings;
        window = (int)Math.Min(Math.Round(settings.WindowDays / timeline.CadenceDays), 1e9) | 1;
        inTransit = new bool[timeline.RowCount];
        foreach (var transit in settings.Transits)
        {
            for (var i = 0; i < timeline.Rows.Length; i++)
            {
                inTransit[timeline.Rows.Span[i]] |= transit.Covers(timeline.Days.Span[i]);
            }
        }
    }

    /// <summary>For each row of the file, whether it is in a masked transit.</summary>
    public ReadOnlySpan<bool> InTransit => inTransit;

    /// <summary>What is doubtful about the transit masks on these rows.</summary>
    public List<Warning> MaskWarnings() => MaskPlausibility.Warnings(settings.Transits, timeline, inTransit);

    /// <summary>The trend of a curve with one entry for each row. Rows that are NaN take no part.</summary>
    /// <param name="flux">The curve.</param>
    /// <param name="room">Holds the trend, and has the curve's length. Curves can take turns with one array.</param>
    public Trend TrendOf(ReadOnlySpan<double> flux, double[] room)
    {
        var n = timeline.Rows.Length;
        using var doubles = new Scratch<double>(4 * n);
        using var integers = new Scratch<int>(n);
        Span<double> days = doubles.Span[..n], keptDays = doubles.Span.Slice(n, n), kept = doubles.Span.Slice(2 * n, n), smooth = doubles.Span[(3 * n)..];
        var rows = integers.Span;
        var masked = InTransit;
        var count = Gather(flux, timeline.Rows.Span, timeline.Days.Span, rows, days);
        var keptCount = Keep(flux, rows[..count], days, masked, keptDays, kept);
        var trend = room.AsSpan();
        trend.Fill(double.NaN);
        var level = Robust.Median(kept[..keptCount]);
        var points = settings.Method == DetrendMethod.None ? keptCount : Math.Min(keptCount, window);
        var floor = LeastSignificance * Moments.PointNoise(kept[..keptCount]) / Math.Sqrt(points);
        if (Refusal(keptCount, count, level, floor) is { } refusal)
        {
            return new(room, refusal);
        }

        int sound = 0, nearZero = 0;
        for (int start = 0, end, keptEnd = 0; start < count; start = end)
        {
            end = settings.Method == DetrendMethod.None ? count : Timeline.EndOfStretch(days[..count], start, settings.GapDays);
            var keptStart = keptEnd;
            keptEnd += CountKept(rows[start..end], masked);

            var whole = smooth[..(end - start)];
            Smooth(keptDays[keptStart..keptEnd], kept[keptStart..keptEnd], level, whole[..(keptEnd - keptStart)]);

            // Moves each value to its own place, from the last back, until no masked row is left before it.
            for (int i = whole.Length - 1, at = keptEnd - keptStart - 1; at < i; i--)
            {
                whole[i] = masked[rows[start + i]] ? double.NaN : whole[at--];
            }

            Interpolation.FillGaps(days[start..end], whole);
            var (above, below) = Scatter(whole, rows[start..end], floor, trend);
            (sound, nearZero) = (sound + above, nearZero + below);
        }

        return nearZero > MostNearZero * count
            ? new(timeline.EmptySeries(), $"its trend is negative or too near zero to divide by on {nearZero} of its {count} cadences")
            : new(room, sound > 0 ? null : Invariant($"gaps of over {settings.GapDays} days split it into segments too short for a trend"));
    }

    /// <summary>Lists the rows that have a flux, with their times, and counts them.</summary>
    private static int Gather(ReadOnlySpan<double> flux, ReadOnlySpan<int> allRows, ReadOnlySpan<double> allDays, Span<int> rows, Span<double> days)
    {
        var count = 0;
        for (var i = 0; i < allRows.Length; i++)
        {
            if (double.IsFinite(flux[allRows[i]]))
            {
                (rows[count], days[count]) = (allRows[i], allDays[i]);
                count++;
            }
        }

        return count;
    }

    /// <summary>Lists the times and fluxes of the rows that are not masked, and counts them.</summary>
    private static int Keep(ReadOnlySpan<double> flux, ReadOnlySpan<int> rows, ReadOnlySpan<double> days, ReadOnlySpan<bool> masked, Span<double> keptDays, Span<double> kept)
    {
        var count = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            if (!masked[rows[i]])
            {
                (keptDays[count], kept[count]) = (days[i], flux[rows[i]]);
                count++;
            }
        }

        return count;
    }

    private static int CountKept(ReadOnlySpan<int> rows, ReadOnlySpan<bool> masked)
    {
        var count = 0;
        foreach (var row in rows)
        {
            count += masked[row] ? 0 : 1;
        }

        return count;
    }

    /// <summary>Writes the values above the floor to their rows, and counts them and those that are not. NaN is neither.</summary>
    private static (int Above, int Below) Scatter(ReadOnlySpan<double> values, ReadOnlySpan<int> rows, double floor, Span<double> trend)
    {
        int above = 0, below = 0;
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] > floor)
            {
                trend[rows[i]] = values[i];
                above++;
            }
            else if (values[i] <= floor)
            {
                below++;
            }
        }

        return (above, below);
    }

    private void Smooth(ReadOnlySpan<double> days, ReadOnlySpan<double> values, double level, Span<double> trend)
    {
        if (values.Length < Biweight.LeastPoints)
        {
            trend.Fill(double.NaN);
        }
        else if (settings.Method == DetrendMethod.Biweight)
        {
            Biweight.AtKnots(days, values, settings.WindowDays, trend);
        }
        else if (settings.Method == DetrendMethod.SavitzkyGolay)
        {
            SavitzkyGolay.Clipped(days, values, window, settings.PolynomialOrder, trend);
        }
        else
        {
            trend.Fill(level);
        }
    }

    private string? Refusal(int kept, int count, double level, double floor)
    {
        if (kept < Biweight.LeastPoints)
        {
            return $"a trend needs {Biweight.LeastPoints} cadences and it has {kept}{(kept < count ? " outside the masked transits" : "")}";
        }

        var least = settings.Method == DetrendMethod.SavitzkyGolay ? Math.Max(LeastWindow, (2 * settings.PolynomialOrder) + 3) : LeastWindow;
        if (settings.Method != DetrendMethod.None && window < least)
        {
            return Invariant($"the window of {settings.WindowDays} days holds fewer than {least} cadences");
        }

        return level > 2 * floor ? null : Invariant($"its median, {level:G4}, is negative or too near zero to divide by");
    }
}
