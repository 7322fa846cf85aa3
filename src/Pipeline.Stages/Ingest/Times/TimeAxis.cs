using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.Times;

/// <summary>Brings a TIME column to the mission's own axis: days from JD 2457000, in TDB, at the middle of each cadence.</summary>
internal static class TimeAxis
{
    private const double ModifiedZero = 2_400_000.5;

    // In days. TESS-SPOC's times can begin a day before their TSTART; SPOC's own must not hide a slip of half a day.
    private const double FullFrameSlack = 2;
    private const double ShortCadenceSlack = 0.4;

    /// <summary>Converts the times in place, where their values or their cards show another axis. A sound file's are not touched.</summary>
    /// <returns>False if the times are not of TESS's era on any known axis, so that they give no date.</returns>
    public static Warned<bool> Normalise(double[] time, string unit, ProductHeaders headers)
    {
        var middle = Middle(time);
        if (double.IsNaN(middle))
        {
            return true;
        }

        if (Choose(middle, unit, headers) is not { } axis)
        {
            return new(false, WarningCode.TimeDoubtful.Because(Invariant($"TIME is about {middle:G6}, which falls outside the mission as BTJD, JD or MJD. It is kept and labelled BTJD, TIME_STAR is empty, and --mask-transit and --windows will select the wrong cadences. Restore it in the pixel file.")));
        }

        List<Warning> warnings = [];
        if (axis.Name is not null)
        {
            warnings.Add(WarningCode.TimeConverted.Because($"TIME is {axis.Name}; it was converted to BTJD (BJD - 2457000)."));
        }
        else if (headers.TimeReference is null)
        {
            warnings.Add(WarningCode.TimeConverted.Because("The header has no BJDREFI; TIME was assumed to be BTJD (BJD - 2457000)."));
        }
        else if (headers.TimeReference != TessTime.Zero)
        {
            warnings.Add(WarningCode.TimeConverted.Because(Invariant($"The header counts TIME from BJD {headers.TimeReference}, but its values fit TESS's 2457000, which was taken.")));
        }

        var shift = warnings.Collect(ToTdb(headers)) + warnings.Collect(ToMidCadence(headers));
        for (var row = 0; (axis.Name is not null || shift != 0) && row < time.Length; row++)
        {
            time[row] = axis.ToMission(time[row]) + shift;
        }

        warnings.Collect(CheckSpan(time, headers, axis));
        return new(true, warnings);
    }

    private static double Middle(double[] time)
    {
        var sample = new List<double>();
        for (var row = 0; row < time.Length; row += 1 + (time.Length / 64))
        {
            sample.Add(time[row]);
        }

        return Robust.Median(sample.ToArray());
    }

    /// <summary>The first axis that puts the times between TSTART and TSTOP, or else the first that puts them in the mission's era.</summary>
    private static Axis? Choose(double middle, string unit, ProductHeaders headers)
    {
        var zero = headers.TimeReference ?? (headers.Number("MJDREF") + ModifiedZero) ?? TessTime.Zero;
        var (days, word) = UnitOf(unit) ?? UnitOf(headers.Text("TIMEUNIT")) ?? (1, "days");
        var mission = new Axis(1, TessTime.Zero, null);
        var declared = days == 1 && zero == TessTime.Zero ? mission : new(days, zero, Invariant($"in {word} from BJD {zero}"));
        Axis[] axes = [declared, mission, new(1, 0, "a full Julian date"), new(1, ModifiedZero, "a modified Julian date")];
        return Array.Find(axes, axis => TessTime.IsInEra(axis.ToMission(middle)) && IsWithin(axis.ToMission(middle), headers, axis, FullFrameSlack))
            ?? Array.Find(axes, axis => TessTime.IsInEra(axis.ToMission(middle)));
    }

    private static (double Days, string Word)? UnitOf(string? unit) => unit?.ToUpperInvariant() switch
    {
        "S" or "SEC" or "SECOND" or "SECONDS" => (1.0 / TimeSpan.SecondsPerDay, "seconds"),
        "MIN" or "MINUTE" or "MINUTES" => (1.0 / TimeSpan.MinutesPerDay, "minutes"),
        "H" or "HR" or "HOUR" or "HOURS" => (1.0 / TimeSpan.HoursPerDay, "hours"),
        _ => null,
    };

    // TDB is within 2 ms of TT.
    private static Warned<double> ToTdb(ProductHeaders headers)
    {
        var scale = (headers.Extension.GetString("TIMESYS") ?? headers.Text("TIMESYS"))?.Trim().ToUpperInvariant();
        double? seconds = scale switch
        {
            null or "" or "TDB" or "TT" or "TDT" or "BJD" or "BTJD" => 0,
            "UTC" or "UT" or "UT1" => TessTime.SecondsAheadOfUtc,
            "TAI" => 32.184,
            _ => null,
        };
        return seconds switch
        {
            0 => 0,
            { } ahead => new Warned<double>(
                ahead / TimeSpan.SecondsPerDay, WarningCode.TimeConverted.Because(Invariant($"TIMESYS is {scale}, so {ahead} s were added to TIME to give TDB."))),
            null => new(0, WarningCode.TimeDoubtful.Because($"TIMESYS is '{scale}', but TIME was taken to be in TDB. Convert it in the pixel file.")),
        };
    }

    private static Warned<double> ToMidCadence(ProductHeaders headers)
    {
        if (headers.Number("TIMEPIXR") is not (>= 0 and <= 1 and not 0.5 and var share) || headers.Number("TIMEDEL") is not (> 0 and < 1 and var cadence))
        {
            return 0;
        }

        var shift = (0.5 - share) * cadence;
        return new(shift, WarningCode.TimeConverted.Because(Invariant($"TIMEPIXR is {share}, so TIME was moved by {shift * TimeSpan.SecondsPerDay:0.#} s to the middle of each cadence.")));
    }

    private static Warning? CheckSpan(double[] time, ProductHeaders headers, Axis axis)
    {
        if (Span(headers, axis) is not var (start, stop))
        {
            return null;
        }

        // TESScut gives a frame that it could not read a time of zero.
        var slack = headers.IsShortCadence ? ShortCadenceSlack : FullFrameSlack;
        var outside = 0;
        foreach (var days in time)
        {
            outside += days != 0 && (days < start - slack || days > stop + slack) ? 1 : 0;
        }

        if (outside > 0)
        {
            return WarningCode.TimeDoubtful.Because(Invariant($"{outside} of the {time.Length} times lie outside TSTART to TSTOP ({start:F2} to {stop:F2}). If TIME was shifted, every time written is off by as much. If sectors were stacked, the header fits only one: give each its own file."));
        }

        return null;
    }

    private static bool IsWithin(double days, ProductHeaders headers, Axis axis, double slack) =>
        Span(headers, axis) is var (start, stop) && days >= start - slack && days <= stop + slack;

    /// <summary>TSTART and TSTOP on the mission's axis, whether or not they were converted along with TIME.</summary>
    private static (double Start, double Stop)? Span(ProductHeaders headers, Axis axis) =>
        (headers.Number("TSTART"), headers.Number("TSTOP")) is not ({ } start, { } stop) ? null
        : TessTime.IsInEra(axis.ToMission(start)) ? (axis.ToMission(start), axis.ToMission(stop))
        : TessTime.IsInEra(start) ? (start, stop)
        : null;

    /// <param name="Days">The length of its unit.</param>
    /// <param name="Zero">The Julian date at which it reads zero.</param>
    /// <param name="Name">Words to follow "TIME is"; null for the mission's axis.</param>
    private sealed record Axis(double Days, double Zero, string? Name)
    {
        public double ToMission(double value) => (value * Days) + (Zero - TessTime.Zero);
    }
}
