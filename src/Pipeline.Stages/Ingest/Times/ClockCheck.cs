using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.Times;

/// <summary>A row's TIME beside what it should be by evidence outside that column. All are in days.</summary>
/// <param name="Time">TIME.</param>
/// <param name="Expected">What the mission wrote there; for a row that stands for several cadences, any number of half cadences from it.</param>
/// <param name="Correction">TIMECORR.</param>
internal sealed record TimeSample(double Time, double Expected, double Correction);

/// <summary>Finds a barycentric correction that was taken off, or made anew, with no change to the header.</summary>
internal static class ClockCheck
{
    // In seconds. Early cutouts' times passed through single precision, which costs them 4.
    private const double Agreement = 5;

    /// <summary>The frame that the samples show TIME to be in.</summary>
    /// <param name="stated">The frame that the header gives.</param>
    /// <param name="samples">A few rows.</param>
    /// <param name="gridDays">Half a cadence, if the samples are good only to a whole number of those; else null.</param>
    /// <param name="source">Where the expected times come from, for the warning.</param>
    /// <param name="target">The target's position.</param>
    public static Warned<TimeFrame> Frame(TimeFrame stated, IReadOnlyList<TimeSample> samples, double? gridDays, string source, SkyPosition? target)
    {
        // How far TIME is, in seconds, from what some change would have made of it, in all but the worst few rows.
        double Misfit(Func<TimeSample, double> change, double? grid) => TimeSpan.SecondsPerDay * Robust.Quantile(
            Array.ConvertAll([.. samples], row => Math.Abs(Math.IEEERemainder(row.Time - row.Expected - change(row), grid ?? double.PositiveInfinity))), 0.8);

        if (!(Misfit(_ => 0, null) > Agreement))
        {
            return stated;
        }

        if (Misfit(row => -row.Correction, null) < Agreement)
        {
            return new(TimeFrame.Spacecraft, WarningCode.TimeConverted.Because($"TIME is labelled barycentric, but {source} that TIMECORR was taken off it. TIME is labelled as the spacecraft's, and TIME_STAR is barycentric."));
        }

        var travel = target is { } position && stated == TimeFrame.CcdCentre ? new LightTravelTime(position) : null;
        if (travel is not null && Misfit(row => travel.At(row.Time) - row.Correction, null) < Agreement)
        {
            return new(TimeFrame.Target, WarningCode.TimeConverted.Because($"TIMECORR is for the CCD's centre, but {source} that TIME was already corrected for the target. It was not corrected again."));
        }

        // The margin allows for the shifts of a few seconds by which the mission has revised its times.
        var offset = TimeSpan.SecondsPerDay * Robust.Median(Array.ConvertAll([.. samples], row => row.Time - row.Expected));
        if (Misfit(_ => 0, offset > 0 ? gridDays : null) > 3 * Agreement)
        {
            var cause = Math.Abs(offset + TessTime.SecondsAheadOfUtc) < Agreement ? "It is probably in UTC: say so in TIMESYS." : "Restore it in the pixel file.";
            return new(stated, WarningCode.TimeDoubtful.Because(Invariant($"TIME seems to have been shifted, and TIME_STAR with it: {source} that it is {offset:0} s off. {cause}")));
        }

        return stated;
    }
}
