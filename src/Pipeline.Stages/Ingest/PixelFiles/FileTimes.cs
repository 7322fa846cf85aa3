using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>What a file's TIME is, and the target's own barycentric times.</summary>
/// <param name="Frame">The light travel time that TIME allows for.</param>
/// <param name="Star">Barycentric times for the target; null if they cannot be had.</param>
internal sealed record FileTimes(TimeFrame Frame, double[]? Star)
{
    /// <summary>The place on a CCD whose barycentric correction its full frames carry, as measured in sectors 8 and 19.</summary>
    private static readonly CcdPosition CcdCentre = new(1045, 1001);

    /// <param name="frame">The light travel time that <paramref name="time"/> allows for.</param>
    /// <param name="time">TIME.</param>
    /// <param name="correction">TIMECORR; empty if the file has none.</param>
    /// <param name="placement">The target's place on the sky, and the stamp's WCS.</param>
    /// <param name="origin">The stamp's place on the CCD.</param>
    /// <param name="warnings">Is told if the target's times are rough or missing.</param>
    public static FileTimes Of(TimeFrame frame, double[] time, double[] correction, TargetPlacement placement, CcdPosition? origin, ICollection<string> warnings)
    {
        if (frame == TimeFrame.Target)
        {
            return new(frame, time);
        }

        var error = frame == TimeFrame.Spacecraft ? "8.5 minutes" : "75 s";
        if (placement.Position is not { } target)
        {
            warnings.Add($"The target's coordinates are unknown, so TIME_STAR is empty, and TIME can be {error} off for the star. Put RA_OBJ and DEC_OBJ in the header.");
            return new(frame, null);
        }

        if (frame == TimeFrame.Spacecraft)
        {
            return new(frame, StarTimes.FromCorrection(time, [], target));
        }

        if (Array.Exists(correction, days => Math.Abs(days) > 0))
        {
            return new(frame, StarTimes.FromCorrection(time, correction, target));
        }

        if (origin is { } corner && placement.Projection is { } wcs)
        {
            warnings.Add("TIMECORR is missing or zero. TIME was taken to be barycentric for the CCD's centre, as in any cutout, and TIME_STAR is good to about 5 s only.");
            var centre = wcs.ToSky(new(CcdCentre.Column - corner.Column, CcdCentre.Row - corner.Row));
            return new(frame, StarTimes.FromDirection(time, centre, target));
        }

        warnings.Add($"TIMECORR is missing or zero, so TIME_STAR is empty, and TIME can be {error} off for the star. Keep that column in the pixel file.");
        return new(frame, null);
    }
}
