using Photometry.Core.Statistics;
using Photometry.Core.Systematics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Correction;

/// <summary>The stage "correct systematics". It uses the target's own stamp alone, so no target depends on another.</summary>
internal static class SystematicsCorrection
{
    // A correction is large beyond this share of the mean flux, if that is also so many errors of a cadence.
    private const double LargeShare = 0.15;
    private const double LargeSigmas = 10;

    // It is unsure where its error is this many times its usual error. The usual error is a slow trend, not a cadence's noise.
    private const double UnsureFactor = 3;

    private const double PoorScore = 0.3;

    /// <summary>The corrected flux, and the correction's own flags for each row.</summary>
    public static Warned<(CorrectedCurve Curve, FitFlags[] Flags)> Run(FitInput input, TargetFit fit, FitFlags[] flags)
    {
        var systematics = input.Settings.Correct ? CorrectionInput.Fit(input, fit, flags) : null;
        if (systematics is null)
        {
            return (new CorrectedCurve(fit.Curve.Flux, fit.Curve.FluxError, CorrectionScores.None), []);
        }

        List<Warning> warnings = [];
        if (systematics.OverFitting < PoorScore)
        {
            warnings.Add(WarningCode.CorrectionDoubtful.Because(Invariant($"The correction of systematics added noise (over-fitting score {systematics.OverFitting:F2}). Compare CORR_FLUX with FLUX, or turn it off with --no-correction.")));
        }

        var (flux, error, own) = Subtract(systematics, fit, input.Timeline);
        var size = Math.Sqrt(Moments.Mean(Array.ConvertAll(systematics.Values, value => value * value)));
        return new((new(flux, error, new(systematics.OverFitting, systematics.UnderFitting, size)), own), warnings);
    }

    /// <summary>Interpolates the systematics to each cadence. They are held constant before their first time and after their last.</summary>
    private static (double[] Flux, double[] Error, FitFlags[] Flags) Subtract(SystematicsFit systematics, TargetFit fit, Timeline timeline)
    {
        var (times, values, errors, _, _) = systematics;
        var unsure = UnsureFactor * Robust.Median(errors);
        var large = LargeShare * Math.Abs(fit.Stars[0].Flux);
        ReadOnlySpan<double> days = timeline.Days.Span, fitted = fit.Curve.Flux.Span, noise = fit.Curve.FluxError.Span;
        var rows = timeline.Rows.Span;
        var flux = timeline.EmptySeries();
        var error = timeline.EmptySeries();
        var flags = new FitFlags[timeline.RowCount];
        for (int frame = 0, left = 0; frame < rows.Length; frame++)
        {
            while (left + 2 < times.Length && times[left + 1] <= days[frame])
            {
                left++;
            }

            var row = rows[frame];
            var share = Math.Clamp((days[frame] - times[left]) / (times[left + 1] - times[left]), 0, 1);
            var value = values[left] + (share * (values[left + 1] - values[left]));
            var doubt = Math.Max(errors[left] + (share * (errors[left + 1] - errors[left])) - unsure, 0);
            flux[row] = fitted[row] - value;
            error[row] = doubt > 0 ? Math.Sqrt((noise[row] * noise[row]) + (doubt * doubt)) : noise[row];
            if (doubt > noise[row] || Math.Abs(value) > Math.Max(large, LargeSigmas * noise[row]))
            {
                flags[row] = FitFlags.LargeCorrection;
            }
        }

        return (flux, error, flags);
    }
}
