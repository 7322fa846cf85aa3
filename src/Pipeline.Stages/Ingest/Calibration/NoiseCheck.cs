using Photometry.Core.Imaging;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.Calibration;

/// <summary>Checks the sky flux and the pixels' scatter against the noise model that will be used.</summary>
internal static class NoiseCheck
{
    /// <summary>In e-/s per pixel. The zodiacal light alone gives TESS about 40 at the ecliptic poles.</summary>
    public const double LeastSky = 20;

    // In electrons a read. The mission's outputs lie between about 7 and 11.
    private const double LeastReadNoise = 4;
    private const double GreatestReadNoise = 20;

    /// <summary>What is wrong, with its likely cause and the remedy; null if nothing is.</summary>
    /// <param name="scatter">The dark pixels' scatter.</param>
    /// <param name="scale">Takes the stored values to e-/s.</param>
    /// <param name="noise">The model.</param>
    /// <param name="readNoise">The model's noise of one read, in electrons.</param>
    /// <param name="realSky">Whether the pixels are of the real sky, which is never dark.</param>
    public static Warning? Check(SkyScatter scatter, double scale, DetectorNoise noise, double readNoise, bool realSky)
    {
        var sky = scale * scatter.Level;
        var ratio = scatter.VarianceRatio(scale, noise);
        var contradicted = scatter.Contradicts(scale, noise);
        var finding = Invariant($"The sky pixels scatter {Math.Sqrt(ratio):G3} times as much as their photon and read noise");
        if (realSky && sky < LeastSky)
        {
            var cause = ratio < 1 && contradicted
                ? "FLUX was probably normalised or is not in e-/s, so every flux and error is wrong. Give the factor to e-/s with --flux-scale."
                : "If the sky was subtracted, the errors are too low: put it back, or in FLUX_BKG. If FLUX is not in e-/s, give the factor with --flux-scale.";
            return (ratio < 1 && contradicted ? WarningCode.FluxUnit : WarningCode.SkyLevel).Because(
                Invariant($"The sky is {sky:G3} e-/s per pixel, which is darker than TESS ever sees. {cause}"));
        }

        var message = !contradicted ? null
            : readNoise is < LeastReadNoise or > GreatestReadNoise
                ? Invariant($"{finding}, so the errors are wrong. A read noise of {readNoise:G3} e- is unlike TESS's 7 to 11: set it with --read-noise.")
            : ratio > 1
                ? $"{finding}. If FLUX was rescaled or is not in e-/s, every flux is too high: give the factor with --flux-scale. "
                    + "If sky was subtracted, noise was added or the live time is shorter (--live-time), the errors are too low."
            : $"{finding}. If FLUX was rescaled or is not in e-/s, every flux is too low: give the factor with --flux-scale. "
                + "If frames were averaged or smoothed (--live-time), or sky was added, the errors are too high.";
        return message is null ? null : WarningCode.NoiseModel.Because(message);
    }
}
