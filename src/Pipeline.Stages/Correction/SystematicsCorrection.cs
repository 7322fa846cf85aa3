using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Correction;

/// <summary>The stage "correct systematics".</summary>
internal static class SystematicsCorrection
{
#pragma warning disable IDE0060
    public static CorrectedCurve Run(TargetFit fit, Timeline timeline, PipelineSettings settings, FitFlags[] flags, List<string> warnings) =>
        new(fit.Curve.Flux, fit.Curve.FluxError, CorrectionScores.None);
#pragma warning restore IDE0060
}
