using Photometry.Core.Imaging;
using Photometry.Core.Systematics;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Correction;

/// <summary>What a user must know of a correction.</summary>
internal static class CorrectionWarnings
{
    // A correction is doubtful if its ambiguity is over both this share of the mean flux, which as a slope is 9% over the
    // time span, and so many errors of a cadence. A smaller one is left to the slow error's column.
    private const double DoubtfulShare = 0.025;
    private const double DoubtfulSigmas = 2;

    private const double PoorScore = 0.3;

    public static List<Warning> Of(SystematicsFit systematics, double meanFlux, StampWindow window)
    {
        List<Warning> warnings = [];
        if (systematics.Ambiguity > Math.Max(DoubtfulShare * Math.Abs(meanFlux), DoubtfulSigmas * systematics.Noise))
        {
            var share = meanFlux > 0 ? Invariant($" ({100 * systematics.Size / meanFlux:F1}% of the flux)") : "";
            warnings.Add(WarningCode.CorrectionDoubtful.Because(
                Invariant($"The correction of systematics removed {systematics.Size:F1} e-/s rms{share}. ")
                + Invariant($"The pixels cannot tell drift from a slow change of the star to better than {systematics.Ambiguity:F1} e-/s, ")
                + "so CORR_FLUX may have lost or gained a trend that large. "
                + "For variation over days use FLUX, which keeps both the star's change and the drift, and see CORR_FLUX_SLOW_ERR."));
        }
        else if (systematics.OverFitting < PoorScore)
        {
            warnings.Add(WarningCode.CorrectionDoubtful.Because(
                Invariant($"The correction of systematics removed {systematics.Size:F1} e-/s rms, ")
                + Invariant($"and added noise (over-fitting score {systematics.OverFitting:F2}). ")
                + "Compare CORR_FLUX with FLUX, or turn it off with --no-correction."));
        }

        if (systematics.Step is { } step && Math.Abs(step.FluxChange) > systematics.Noise)
        {
            var place = window.ToStamp(window.Shape.PositionOf(step.Pixel));
            warnings.Add(WarningCode.PixelStep.Because(
                Invariant($"The sensitivity of the pixel at x = {place.X:F0}, y = {place.Y:F0} changed at time {step.Day:F2}, which can put a step of ")
                + Invariant($"{step.FluxChange:F0} e-/s in FLUX, and one in AP_FLUX. Use CORR_FLUX, which does not rely on that pixel.")));
        }

        return warnings;
    }
}
