using Pipeline.Stages.Cadences;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Detrending;

/// <summary>Finds transit masks that were probably mistyped. A wrong mask leaves the transit in the trend, which makes it too shallow.</summary>
internal static class MaskPlausibility
{
    /// <summary>The BTJD at which sector 1 began.</summary>
    private const double MissionStart = 1325;

    /// <summary>
    /// A central transit of the Sun lasts 13 hours at a period of a year, and scales as (period / stellar density)^(1/3)
    /// (Seager and Mallén-Ornelas 2003).
    /// </summary>
    private const double SolarDaysAtOneYear = 13.0 / 24;

    /// <summary>This allows for a red giant, or a subgiant with a generous margin. Hours taken for days give 8 times for an M dwarf, and 24 for the Sun.</summary>
    private const double MostSolarDurations = 7;

    /// <summary>Above this fraction masked, the trend is interpolated for much of the curve.</summary>
    private const double MostMasked = 1.0 / 3;

    /// <summary>Whether the period is a date of the mission's, and the epoch is a usual period and long before the mission.</summary>
    public static bool IsSwapped(double period, double epoch) => period >= MissionStart && epoch is > 0 and < 1000;

    /// <summary>What is doubtful about a mask, whatever it is applied to; null if nothing is.</summary>
    public static string? Doubt(TransitMask mask)
    {
        var solarDays = SolarDaysAtOneYear * Math.Cbrt(mask.PeriodDays / 365.25);
        var fraction = mask.DurationDays / mask.PeriodDays;
        return mask.DurationDays > MostSolarDurations * solarDays || fraction > MostMasked
            ? Invariant($"{Name(mask)} has a duration of {mask.DurationDays} days, {100 * fraction:F0}% of the period, where a transit of a Sun-like star lasts {solarDays:F2}. ")
                + Invariant($"If that is in hours, give {mask.DurationDays / 24:G3}.")
            : null;
    }

    /// <summary>What is doubtful about the masks, now that a target's times are known.</summary>
    /// <param name="masks">The masks in force.</param>
    /// <param name="timeline">The selected cadences.</param>
    /// <param name="inTransit">For each row of the file, whether any mask covers it.</param>
    public static List<Warning> Warnings(IReadOnlyList<TransitMask> masks, Timeline timeline, ReadOnlySpan<bool> inTransit)
    {
        if (masks.Count == 0 || timeline.Days.IsEmpty)
        {
            return [];
        }

        var warnings = masks.Select(mask => Doubt(mask) ?? Miss(mask, timeline)).OfType<string>().Select(WarningCode.MaskDoubtful.Because).ToList();
        var masked = (double)inTransit.Count(true) / timeline.Days.Length;
        if (masked > MostMasked)
        {
            warnings.Add(WarningCode.MaskDoubtful.Because(Invariant($"--mask-transit covers {100 * masked:F0}% of the cadences, so much of the trend is interpolated. Check that its durations are in days.")));
        }

        return warnings;
    }

    // A long period misses most sectors, which is no fault.
    private static string? Miss(TransitMask mask, Timeline timeline)
    {
        var days = timeline.Days.Span;
        foreach (var day in days)
        {
            if (mask.Covers(day))
            {
                return null;
            }
        }

        var isSuspect = (mask.Epoch > 0 && mask.Epoch < Math.Min(mask.PeriodDays, MissionStart)) || mask.DurationDays < timeline.CadenceDays || 3 * mask.PeriodDays < days[^1] - days[0];
        return isSuspect ? $"{Name(mask)} covers no cadence. Check that it is PERIOD,EPOCH,DURATION, all in days." : null;
    }

    private static string Name(TransitMask mask) => Invariant($"--mask-transit {mask.PeriodDays},{mask.Epoch:0.#####},{mask.DurationDays}");
}
