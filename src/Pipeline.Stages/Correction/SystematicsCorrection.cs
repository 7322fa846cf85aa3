using Photometry.Core.Systematics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Correction;

/// <summary>The stage "correct systematics". It uses the target's own stamp alone, so no target depends on another.</summary>
internal static class SystematicsCorrection
{
    // A correction is large beyond this share of the mean flux, if that is also so many errors of a cadence.
    private const double LargeShare = 0.15;
    private const double LargeSigmas = 10;

    /// <summary>The corrected flux, and the correction's own flags for each row.</summary>
    public static Warned<(CorrectedCurve Curve, FitFlags[] Flags)> Run(FitInput input, TargetFit fit, FitFlags[] flags)
    {
        var systematics = input.Settings.Correct ? CorrectionInput.Fit(input, fit, flags) : null;
        if (systematics is null)
        {
            return (new CorrectedCurve(fit.Curve.Flux, fit.Curve.FluxError, CorrectionScores.None), []);
        }

        return new(Subtract(systematics, fit, input.Timeline), CorrectionWarnings.Of(systematics, fit.Stars[0].Flux, input.Window));
    }

    private static (CorrectedCurve Curve, FitFlags[] Flags) Subtract(SystematicsFit systematics, TargetFit fit, Timeline timeline)
    {
        var (values, errors, slowErrors) = systematics.Frames;
        var large = LargeShare * Math.Abs(fit.Stars[0].Flux);
        ReadOnlySpan<double> fitted = fit.Curve.Flux.Span, noise = fit.Curve.FluxError.Span;
        var rows = timeline.Rows.Span;
        var (flux, error, slow, flags) = (timeline.EmptySeries(), timeline.EmptySeries(), timeline.EmptySeries(), new FitFlags[timeline.RowCount]);
        for (var frame = 0; frame < rows.Length; frame++)
        {
            var row = rows[frame];
            flux[row] = fitted[row] - values[frame];
            error[row] = errors[frame] > 0 ? Math.Sqrt((noise[row] * noise[row]) + (errors[frame] * errors[frame])) : noise[row];
            slow[row] = double.IsNaN(fitted[row]) ? double.NaN : slowErrors[frame];
            if (errors[frame] > noise[row] || (Math.Abs(values[frame]) > large && Math.Abs(values[frame]) > LargeSigmas * noise[row]))
            {
                flags[row] = FitFlags.LargeCorrection;
            }
        }

        return (new(flux, error, new(systematics.OverFitting, systematics.UnderFitting, systematics.Size)) { SlowError = slow }, flags);
    }
}
