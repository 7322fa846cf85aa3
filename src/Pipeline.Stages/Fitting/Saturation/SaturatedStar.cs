using Photometry.Core.Centroiding;
using Photometry.Core.Statistics;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Saturation;

/// <summary>Measures a saturated target. No PRF describes it, but its charge is conserved, so a sum over its bleed trail works.</summary>
internal static class SaturatedStar
{
    // In pixels, around every saturated pixel: it takes in the trail's partly filled ends, their motion, and the star's core.
    private const double Margin = 2.5;

    private const int LeastSkyPixels = 4;

    // In pixels. A trail is about centred on its star.
    private const double NotableOffset = 1.5;

    /// <summary>The target's curve, and the pixels that gave it.</summary>
    public static Warned<(TargetFit Fit, ApertureLayout Layout)> Measure(FitInput input, int[] trail)
    {
        var image = input.UsableImage();
        var warnings = Warnings(image, trail);
        var aperture = trail.SelectMany(pixel => image.PixelsNear(image.Shape.PositionOf(pixel), Margin)).Distinct().Order().ToArray();
        var outside = SkyPixels.Outside(image, aperture);
        var annulus = SkyPixels.ClearOfStars(image, outside);
        if (outside.Length < LeastSkyPixels)
        {
            warnings.Add(WarningCode.SaturationLoss.Because("The saturated star fills the whole stamp. Its faintest pixels were used for the sky, so the sky is too high and the flux too low; use a larger cutout."));
            annulus = [.. SkyPixels.Outside(image, trail).OrderBy(pixel => image.Rates.Span[pixel]).Take(LeastSkyPixels)];
            aperture = [.. aperture.Except(annulus)];
        }

        var layout = AperturePhotometry.WithSky(input, image, image.Expected, aperture, annulus);
        var curve = new CurveBuilder(input.Timeline);
        var sum = ApertureSum.Measure(input.File, input.Timeline, image, layout, curve.SkyError);
        sum.Flux.CopyTo(curve.Flux);
        sum.FluxError.CopyTo(curve.FluxError);
        sum.Sky.CopyTo(curve.Sky);
        foreach (var row in input.Timeline.Rows.Span)
        {
            var measured = double.IsFinite(curve.Flux[row]);
            curve.Flags[row] = FitFlags.Saturated | (measured ? FitFlags.None : FitFlags.FitFailed | FitFlags.MissingPixels);
            (curve.X[row], curve.Y[row]) = measured ? (image.Expected.X, image.Expected.Y) : (double.NaN, double.NaN);
        }

        var fit = new TargetFit
        {
            Curve = curve.Build(),
            Stars = [new("target", image.Expected, Robust.Median(curve.Flux), double.NaN)],
            MedianImage = input.MedianImage,
            ModelImage = Enumerable.Repeat(double.NaN, image.Shape.PixelCount).ToArray(),
            Diagnostics = new() { Saturated = true },
        };
        return new((fit, layout with { Annulus = annulus, MissionSky = false }), warnings);
    }

    private static List<Warning> Warnings(StarImage image, int[] trail)
    {
        List<Warning> warnings = [WarningCode.Saturated.Because("The star is saturated, so its flux is a sum over an aperture that covers its bleed trail, not a PRF fit.")];
        var shape = image.Shape;
        if (Array.Exists(trail, pixel => IsOffStamp(pixel - shape.Width) || IsOffStamp(pixel + shape.Width)))
        {
            warnings.Add(WarningCode.SaturationLoss.Because("The bleed trail leaves the stamp, so flux is lost and the size of any variation is wrong; use a taller cutout."));
        }

        if (SaturationMap.Centre(shape, trail).DistanceTo(image.Expected) is > NotableOffset and var offset)
        {
            warnings.Add(WarningCode.TargetPosition.Because(Invariant($"The saturated pixels are centred {offset:F1} pixels from the target, so their light may be a brighter neighbour's.")));
        }

        return warnings;

        bool IsOffStamp(int pixel) => pixel < 0 || pixel >= shape.PixelCount || double.IsNaN(image.Rates.Span[pixel]);
    }
}
