using Photometry.Core.Statistics;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fitting;

/// <summary>Refuses files from which no reliable light curve can be made.</summary>
internal static class Measurability
{
    // Two unknowns, and something left over to judge the fit by.
    private const int LeastPixels = 4;

    public static void RequireCadences(PixelFile file, CadenceCounts counts)
    {
        if (counts.Used == 0)
        {
            throw Refusal(
                file,
                $"none of its {counts.Total} cadences can be used ({counts.InvalidTime} without a time, {counts.QualityMasked} masked by quality, {counts.EmptyFrame} empty)",
                counts.QualityMasked > 0 ? "Try --quality none to keep flagged cadences." : "The target may lie off the detector in this sector; try another.");
        }
    }

    public static void RequirePixels(PixelFile file, ReadOnlySpan<double> medianImage)
    {
        var usable = 0;
        foreach (var rate in medianImage)
        {
            usable += double.IsFinite(rate) ? 1 : 0;
        }

        if (usable < LeastPixels)
        {
            throw Refusal(
                file,
                $"its {file.Cube.Shape.Width}×{file.Cube.Shape.Height} stamp is too small to separate the star from the sky (usable pixels: {usable}; needed: {LeastPixels})",
                "Use a larger cutout; 11×11 is usual.");
        }
    }

    public static void RequireFlux(PixelFile file, JointCurve curve)
    {
        if (!Robust.AnyFinite(curve.Flux.Span))
        {
            throw Refusal(
                file, "the star could not be told from the sky on any cadence", "Check that the target lies on the stamp's usable pixels, or place it with --target-pixel.");
        }
    }

    private static InputException Refusal(PixelFile file, string cause, string remedy) => new(ProblemKind.Unmeasurable, file.Path, cause, remedy);
}
