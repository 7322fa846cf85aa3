using Photometry.Core.Signals;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Signals;

/// <summary>Reports the moving sources that were subtracted. An asteroid turns, so its flux is not quite steady, and some of its light is left.</summary>
internal static class Crossings
{
    // In pixels. Beyond this, under a few per cent of what is left reaches the target.
    private const double Near = 2.5;

    /// <summary>Flags the cadences in which one is near the target as poor fits.</summary>
    public static Warned<FitFlags[]> Flag(FitInput input, TargetFit fit)
    {
        var (timeline, target) = (input.Timeline, input.Window.FromStamp(fit.Stars[0].Position));
        var flags = new FitFlags[input.Others.Moving.Count == 0 ? 0 : timeline.RowCount];
        foreach (var source in input.Others.Moving)
        {
            for (var i = 0; i < timeline.Rows.Length; i++)
            {
                flags[timeline.Rows.Span[i]] |= source.At(timeline.Days.Span[i]).DistanceTo(target) < Near ? FitFlags.PoorFit : FitFlags.None;
            }
        }

        return new(flags, [.. input.Others.Moving.Select(Warn)]);

        Warning Warn(MovingSource source)
        {
            var day = source.DayNearest(target);
            return WarningCode.MovingSource.Because(
                Invariant($"A moving source of {source.Flux:F0} e-/s, such as an asteroid, passes {source.At(day).DistanceTo(target):F1} pixels from the target ")
                + Invariant($"at BTJD {day:F2}, at {source.Speed:F0} pixels a day. It was subtracted as if steady, so doubt any signal near that time."));
        }
    }
}
