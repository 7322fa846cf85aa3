using Photometry.Core.Imaging;
using Photometry.Core.Statistics;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting;

/// <summary>Says when the median χ² for each degree of freedom is far from 1, since the errors then do not describe the fit.</summary>
internal static class GoodnessOfFit
{
    // The scene model gave 0.8 to 1.3 on real stamps.
    private const double Least = 0.5;
    private const double Greatest = 2;

    // The scene is learned from the same frames, so it fits a few of them better than their noise.
    private const int LeastSceneCadences = 5;

    private const int SampleSize = 512;

    /// <param name="curve">The fit.</param>
    /// <param name="rows">The selected rows.</param>
    /// <param name="model">What was fitted.</param>
    public static Warning? Check(JointCurve curve, ReadOnlySpan<int> rows, StarModel model)
    {
        var median = Robust.Median(Array.ConvertAll(RowSample.Of(rows, SampleSize), row => curve.ReducedChiSquare.Span[row]));
        var finding = Invariant($"The median reduced chi-square is {(median < 100 ? Invariant($"{median:G2}") : Invariant($"{median:F0}"))}, not 1");
        if (median > Greatest)
        {
            return WarningCode.PoorFit.Because(model == StarModel.Isolated
                ? $"{finding}: one star on a flat sky does not describe the pixels to their noise, so the flux may be biased and FLUX_ERR is a lower limit. Use --model scene, which fits the neighbours and allows for PRF errors."
                : $"{finding}: the frames differ by more than their noise, so the flux and its error may be wrong. Check that the stamp follows a fixed star, and its unit (--flux-scale), --live-time and --read-noise.");
        }

        if (median < Least && (model == StarModel.Isolated || rows.Length >= LeastSceneCadences))
        {
            return WarningCode.NoiseModel.Because($"{finding}: the pixels scatter less than the noise model predicts, so FLUX_ERR is too high. Frames may have been binned or smoothed (--live-time), or rescaled (--flux-scale).");
        }

        return null;
    }
}
