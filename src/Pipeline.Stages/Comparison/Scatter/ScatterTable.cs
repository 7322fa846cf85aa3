using System.Globalization;
using System.Runtime.CompilerServices;
using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>Measures every curve's scatter in every window, on the cadences that all of them have.</summary>
internal static class ScatterTable
{
    // Longer than a mid-orbit downlink, shorter than the gap between orbits.
    private const double LongGapDays = 0.5;

    /// <param name="timeline">The selected rows.</param>
    /// <param name="curves">The curves, in the table's order.</param>
    /// <param name="inTransit">For each row, whether a transit mask leaves it out.</param>
    /// <param name="windows">Both ends are included. If empty, the stretches between long gaps, then the whole span.</param>
    public static Warned<List<ScatterRow>> Measure(
        Timeline timeline, IReadOnlyList<ScatterCurve> curves, ReadOnlySpan<bool> inTransit, IReadOnlyList<TimeWindow> windows)
    {
        using var rowScratch = new Scratch<int>(timeline.Rows.Length);
        using var dayScratch = new Scratch<double>(timeline.Rows.Length);
        var count = CommonRows(timeline, curves, inTransit, rowScratch.Span, dayScratch.Span);
        var table = new List<ScatterRow>();
        var warnings = new List<Warning>();
        var spans = windows.Count > 0 ? windows : DefaultWindows(timeline.Days.Span);
        for (var w = 0; w < spans.Count; w++)
        {
            var name = windows.Count == 0 && w == spans.Count - 1 ? "all" : (w + 1).ToString(CultureInfo.InvariantCulture);
            var inside = Inside(dayScratch.Span[..count], spans[w]);
            if (windows.Count > 0 && inside.Start.Equals(inside.End))
            {
                var days = timeline.Days.Span;
                warnings.Add(WarningCode.OptionUnused.Because(Invariant($"Window {spans[w].Start}:{spans[w].End} holds no usable cadence; the file runs from {days[0]:F2} to {days[^1]:F2} (BTJD).")));
            }

            var first = table.Count;
            var reference = double.NaN;
            var bins = new EvenBins(dayScratch.Span[inside], timeline.CadenceDays, CdppEstimator.BinMinutes);
            foreach (var curve in curves)
            {
                table.Add(Row(name, spans[w], curve, rowScratch.Span[inside], dayScratch.Span[inside], timeline.CadenceDays, bins));
                reference = curve.IsReference && table[^1].DetrendedStd > 0 ? table[^1].DetrendedStd : reference;
            }

            for (var i = first; i < table.Count; i++)
            {
                table[i] = table[i] with { RatioToReference = table[i].DetrendedStd / reference };
            }
        }

        return new(table, warnings);
    }

    private static List<TimeWindow> DefaultWindows(ReadOnlySpan<double> days)
    {
        var windows = new List<TimeWindow>();
        for (int start = 0, end; start < days.Length; start = end)
        {
            end = Timeline.EndOfStretch(days, start, LongGapDays);
            windows.Add(new(days[start], days[end - 1]));
        }

        if (windows.Count > 1)
        {
            windows.Add(new(days[0], days[^1]));
        }

        return windows;
    }

    private static Range Inside(ReadOnlySpan<double> days, TimeWindow window)
    {
        int start = 0, end = days.Length;
        while (start < end && days[start] < window.Start)
        {
            start++;
        }

        while (start < end && days[end - 1] > window.End)
        {
            end--;
        }

        return start..end;
    }

    // A curve that could not be normalised, or has no flux at all, does not empty the table for the others.
    private static int CommonRows(Timeline timeline, IReadOnlyList<ScatterCurve> curves, ReadOnlySpan<bool> inTransit, Span<int> rows, Span<double> days)
    {
        timeline.Rows.Span.CopyTo(rows);
        timeline.Days.Span.CopyTo(days);
        var count = rows.Length;
        foreach (var curve in curves)
        {
            var needed = Robust.AnyFinite(curve.FlatFlux.Span) ? curve.FlatFlux.Span : curve.Flux.Span;
            var optional = !Robust.AnyFinite(needed);
            var kept = 0;
            for (var i = 0; i < count; i++)
            {
                var row = rows[i];
                rows[kept] = row;
                days[kept] = days[i];
                kept += (optional || double.IsFinite(needed[row])) && !inTransit[row] ? 1 : 0;
            }

            count = kept;
        }

        return count;
    }

    private static ScatterRow Row(
        string name, TimeWindow span, ScatterCurve curve, ReadOnlySpan<int> rows, ReadOnlySpan<double> days, double cadenceDays, EvenBins bins)
    {
        using var scratch = new Scratch<double>(rows.Length);
        using var spare = new Scratch<double>(rows.Length);
        var flux = Gather(curve.Flux.Span, rows, scratch.Span);
        var median = Robust.Median(flux);
        var flat = Gather(curve.FlatFlux.Span, rows, spare.Span);
        return new()
        {
            Window = name,
            Span = span,
            Curve = curve.Name,
            Count = flux.Length,
            Scale = curve.Scale,
            MedianFlux = curve.Scale * median,
            ReducedStd = curve.Scale * Moments.SampleStd(flux),
            DetrendedStd = Moments.SampleStd(flat),
            HourPpm = 1e6 * HourNoise.Of(days[..flat.Length], flat, cadenceDays),

            // A curve with no trend is too near zero for a fraction of it to mean anything.
            Dilution = flat.IsEmpty || !(curve.TargetLight > 0) ? double.NaN : median / curve.TargetLight,
            Cdpp = flat.IsEmpty ? Cdpp.None : CdppEstimator.Of(bins, flux, median),
            RobustPpm = flat.Length < 2 ? double.NaN : 1e6 * Robust.Spread(flat),
            RatioToReference = double.NaN,
        };
    }

    /// <summary>A series on the common rows, where it is either finite throughout or missing throughout, and then empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> Gather(ReadOnlySpan<double> series, ReadOnlySpan<int> rows, Span<double> values)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            values[i] = series[rows[i]];
        }

        return values.IsEmpty || double.IsFinite(values[0]) ? values : [];
    }
}
