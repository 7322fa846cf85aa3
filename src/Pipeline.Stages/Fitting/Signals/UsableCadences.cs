using Photometry.Core.DifferenceImaging;
using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting.Signals;

/// <summary>Chooses the cadences in which signals are sought: those of which the user has no other word.</summary>
internal static class UsableCadences
{
    // Poor fits and large corrections stay in, since a source that the scene lacks makes both.
    private const FitFlags Unusable = FitFlags.MissingPixels | FitFlags.ScatteredLight | FitFlags.Saturated | FitFlags.Outburst;

    public static CadenceList Of(FitInput input, TargetFit fit, ReadOnlySpan<double> flux, FitFlags[] flags)
    {
        var rows = input.Timeline.Rows.Span;
        var days = input.Timeline.Days.Span;
        var (shape, moving) = (input.Window.Shape, input.Others.Moving);
        List<int> keptRows = new(rows.Length);
        List<double> keptDays = new(rows.Length);
        for (var i = 0; i < rows.Length && !fit.Diagnostics.Saturated; i++)
        {
            // A pixel rejected in one cadence alone had a cosmic ray; one rejected in several may have the very signal that is sought.
            var beside = (i > 0 ? flags[rows[i - 1]] : 0) | (i + 1 < rows.Length ? flags[rows[i + 1]] : 0);
            var isUsable = double.IsFinite(flux[rows[i]]) && (flags[rows[i]] & (Unusable | (FitFlags.PixelRejected & ~beside))) == 0;
            for (var source = 0; source < moving.Count; source++)
            {
                isUsable &= !moving[source].Reaches(shape, days[i]);
            }

            if (isUsable)
            {
                keptRows.Add(rows[i]);
                keptDays.Add(days[i]);
            }
        }

        return new([.. keptRows], [.. keptDays]);
    }
}
