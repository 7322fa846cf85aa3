using Photometry.Core.Statistics;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Finds what light travel time a file's TIME allows for, and the target's own barycentric times.</summary>
/// <param name="table">The rows, with TIME on the mission's axis.</param>
/// <param name="placement">The target's place on the sky, and the stamp's WCS.</param>
/// <param name="origin">The stamp's place on the CCD.</param>
internal sealed class FileTimes(PixelTable table, TargetPlacement placement, CcdPosition? origin)
{
    // How far TIMECORR may be from ours, in seconds: for the target, and for a CCD's centre found by stretching the stamp's WCS.
    private const double TargetAgreement = 5;
    private const double CentreAgreement = 12;

    // TSTART gives the time of a row this near to it, in days. In that time the barycentric correction changes by under a second.
    private const double NearStart = 0.1;

    /// <summary>The place on a CCD whose barycentric correction its full frames carry, as measured in sectors 8 and 19.</summary>
    private static readonly CcdPosition CcdCentre = new(1045, 1001);

    private bool HasCorrection => Array.Exists(table.TimeCorrection, days => Math.Abs(days) > 0);

    private SkyPosition? Centre => origin is { } corner ? placement.Projection?.ToSky(new(CcdCentre.Column - corner.Column, CcdCentre.Row - corner.Row)) : null;

    /// <summary>The frame that the header gives, unless the file shows another.</summary>
    /// <param name="headers">The headers.</param>
    /// <param name="isTica">Whether it is a cutout of TICA's frames.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    public Warned<TimeFrame> Frame(ProductHeaders headers, bool isTica, double cadenceDays)
    {
        var reference = (headers.Extension.GetString("TIMEREF") ?? headers.Text("TIMEREF"))?.Trim().ToUpperInvariant();
        if ((isTica && !HasCorrection) || reference is "LOCAL" or "SPACECRAFT" or "TOPOCENTER" or "GEOCENTRIC" or "GEOCENTER")
        {
            return TimeFrame.Spacecraft;
        }

        List<Warning> warnings = [];
        if (reference is "HELIOCENTRIC" or "HELIOCENTER")
        {
            warnings.Add(WarningCode.TimeDoubtful.Because("TIMEREF says that TIME is heliocentric. It was taken to be barycentric, so it and TIME_STAR can be 5 s off."));
        }

        var stated = headers.IsCutout ? TimeFrame.CcdCentre : TimeFrame.Target;
        if (!HasCorrection || headers.IsSimulated)
        {
            return new(stated, warnings);
        }

        // A row of a binned file has the name of one of its frames and the mean of their times.
        var exposure = MissionCadence(headers) ?? cadenceDays;
        var frame = warnings.Collect(stated == TimeFrame.CcdCentre
            ? ClockCheck.Frame(stated, ByFullFrames(exposure), cadenceDays > 1.5 * exposure ? exposure / 2 : null, "FFI_FILE shows", placement.Position)
            : ClockCheck.Frame(stated, ByStart(headers, exposure), exposure / 2, "TSTART shows", placement.Position));
        return new(frame == stated ? warnings.Collect(CheckCorrection(stated, headers)) : frame, warnings);
    }

    /// <summary>Barycentric times for the target; null if they cannot be had.</summary>
    public Warned<double[]?> Star(TimeFrame frame)
    {
        if (frame == TimeFrame.Target)
        {
            return table.Time;
        }

        var error = frame == TimeFrame.Spacecraft ? "8.5 minutes" : "75 s";
        if (placement.Position is not { } target)
        {
            return new(null, WarningCode.TimeDoubtful.Because($"The target's coordinates are unknown, so TIME_STAR is empty, and TIME can be {error} off for the star. Put RA_OBJ and DEC_OBJ in the header."));
        }

        if (frame == TimeFrame.Spacecraft || HasCorrection)
        {
            return StarTimes.FromCorrection(table.Time, frame == TimeFrame.Spacecraft ? [] : table.TimeCorrection, target);
        }

        if (Centre is { } centre)
        {
            return new(StarTimes.FromDirection(table.Time, centre, target), WarningCode.TimeDoubtful.Because("TIMECORR is missing or zero. TIME was taken to be barycentric for the CCD's centre, as in any cutout, and TIME_STAR is good to about 5 s only."));
        }

        return new(null, WarningCode.TimeDoubtful.Because($"TIMECORR is missing or zero, so TIME_STAR is empty, and TIME can be {error} off for the star. Keep that column in the pixel file."));
    }

    /// <summary>The length in days of one of the mission's cadences in this file, before any binning.</summary>
    private static double? MissionCadence(ProductHeaders headers) =>
        (headers.Number("NUM_FRM") * headers.Number("FRAMETIM") / TimeSpan.SecondsPerDay) is > 0 and var days ? days : headers.Number("TIMEDEL");

    private List<TimeSample> ByFullFrames(double exposure)
    {
        var samples = new List<TimeSample>();
        foreach (var note in table.Notes)
        {
            if (FullFrameName.Parse(note.FullFrame) is { } name)
            {
                var correction = table.TimeCorrection[note.Row];
                samples.Add(new(table.Time[note.Row], name.Start + (exposure / 2) + correction, correction));
            }
        }

        return samples;
    }

    private List<TimeSample> ByStart(ProductHeaders headers, double exposure)
    {
        var row = Array.FindIndex(table.Time, double.IsFinite);
        return headers.IsShortCadence && row >= 0 && headers.Number("TSTART") is { } start && Math.Abs(table.Time[row] - start) < NearStart
            ? [new(table.Time[row], start + ((row + 0.5) * exposure), table.TimeCorrection[row])]
            : [];
    }

    /// <summary>TIMECORR ties the date, the coordinates and the place on the CCD together.</summary>
    private Warned<TimeFrame> CheckCorrection(TimeFrame stated, ProductHeaders headers)
    {
        var forTarget = Misfit(placement.Position);
        if (stated == TimeFrame.CcdCentre)
        {
            if (forTarget > TargetAgreement && Misfit(Centre) is > CentreAgreement and var misfit)
            {
                return new(stated, WarningCode.TimeDoubtful.Because(Invariant($"TIMECORR is {misfit:0} s from the barycentric correction for this CCD's centre. Check the stamp's place on the CCD, by which the PRF is chosen, and the WCS, TIME and TIMECORR, on which TIME_STAR rests.")));
            }

            return stated;
        }

        if (!(forTarget > TargetAgreement))
        {
            return stated;
        }

        var bySpoc = headers.Mentions("CREATOR", "TargetPixel");
        var outcome = bySpoc ? "Check RA_OBJ, DEC_OBJ and TIME, which was taken to be the target's." : "The file was taken for a cutout, and TIME_STAR is corrected for the target.";
        return new(bySpoc ? stated : TimeFrame.CcdCentre, WarningCode.TimeDoubtful.Because(Invariant($"TIMECORR is {forTarget:0} s from the barycentric correction for the target. {outcome}")));
    }

    /// <summary>How far TIMECORR is from our correction for a direction, in seconds, in the first rows; NaN if unknown.</summary>
    private double Misfit(SkyPosition? direction)
    {
        if (direction is not { } position)
        {
            return double.NaN;
        }

        var travel = new LightTravelTime(position);
        var first = Array.FindIndex(table.TimeCorrection, days => Math.Abs(days) > 0);
        var misfits = new double[Math.Min(5, table.Time.Length - first)];
        for (var i = 0; i < misfits.Length; i++)
        {
            misfits[i] = Math.Abs(table.TimeCorrection[first + i] - travel.At(table.Time[first + i]));
        }

        return TimeSpan.SecondsPerDay * Robust.Median(misfits);
    }
}
