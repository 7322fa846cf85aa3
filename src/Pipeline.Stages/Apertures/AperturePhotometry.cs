using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Settings;
using static System.FormattableString;

namespace Pipeline.Stages.Apertures;

/// <summary>The aperture photometry that the joint fit is judged against.</summary>
internal static class AperturePhotometry
{
    /// <param name="input">The pixels and settings.</param>
    /// <param name="fit">Gives the target's position and image.</param>
    /// <param name="bleedTrail">For a saturated target, the pixels that stand in for the choice by signal to noise.</param>
    public static ApertureCurve Measure(FitInput input, TargetFit fit, ApertureLayout? bleedTrail)
    {
        var file = input.File;
        var settings = input.Settings.Aperture;
        var image = input.UsableImage();
        var star = fit.Stars[0].Position;
        var mission = MissionPixels(input, ApertureBit.Star);
        var aperture = settings.Aperture switch
        {
            ApertureChoice.Auto when Suits(mission, input, image) => mission,
            ApertureChoice.Spoc when mission.Length > 0 => mission,
            ApertureChoice.Spoc => throw new InputException(
                ProblemKind.MissingFact, file.Path, "it has no SPOC aperture", "Use --aperture auto, snr or a radius in pixels."),
            ApertureChoice.Radius => image.PixelsNear(star, settings.Radius),
            ApertureChoice.Mask => MaskedPixels(input, settings.Mask!),
            _ => bleedTrail?.Aperture ?? SnrAperture.Choose(image, input.Prf, star),
        };
        if (aperture.Length == 0)
        {
            throw new InputException(
                ProblemKind.Unmeasurable, file.Path, Invariant($"the aperture around pixel ({star.X:F1}, {star.Y:F1}) holds no usable pixel"),
                "Give --aperture a larger radius, or place the target with --target-pixel.");
        }

        var besideTrail = Array.FindAll(bleedTrail?.Annulus ?? [], pixel => Array.IndexOf(aperture, pixel) < 0);
        var automatic = besideTrail.Length > 0 ? besideTrail : SkyPixels.Automatic(image, star, aperture);
        var sum = ApertureSum.Measure(file, input.Timeline, image, WithSky(input, image, star, aperture, automatic));
        return sum with { Factors = ApertureFactors.Of(sum, fit) };
    }

    /// <summary>An aperture with the sky that the settings ask for; <paramref name="automatic"/> serves --annulus auto.</summary>
    public static ApertureLayout WithSky(FitInput input, StarImage image, StampPosition star, int[] aperture, int[] automatic)
    {
        var file = input.File;
        var settings = input.Settings.Aperture;
        if (settings.Annulus == AnnulusChoice.Spoc)
        {
            return file is { Product: PixelProduct.Spoc, MissionSky: not null }
                ? new(aperture, MissionPixels(input, ApertureBit.Sky), MissionSky: true)
                : throw new InputException(ProblemKind.MissingFact, file.Path, "it has no SPOC sky (FLUX_BKG)", "Use --annulus auto or INNER:OUTER.");
        }

        var annulus = settings.Annulus == AnnulusChoice.Radii ? SkyPixels.Between(image, star, settings.InnerRadius, settings.OuterRadius, aperture) : automatic;
        return annulus.Length > 0
            ? new(aperture, annulus, MissionSky: false)
            : throw new InputException(
                ProblemKind.Unmeasurable, file.Path,
                $"no pixel of its {image.Shape.Width}×{image.Shape.Height} stamp is left for the sky between the aperture and the annulus's outer edge",
                "Use a smaller --aperture, other radii for --annulus, or a larger cutout.");
    }

    /// <summary>The mission's aperture must leave some sky, and is no use for another star that --target-pixel points at.</summary>
    private static bool Suits(int[] mission, FitInput input, StarImage image) =>
        mission.Length > 0
        && SkyPixels.Outside(image, mission).Length > 0
        && (input.Settings.Facts.Target is not { } target || Array.Exists(mission, pixel => image.Shape.PositionOf(pixel).DistanceTo(target) < 0.75));

    private static int[] MaskedPixels(FitInput input, PixelMask mask)
    {
        var stamp = input.File.Cube.Shape;
        return mask.Shape == stamp
            ? [.. mask.Pixels.Where(pixel => double.IsFinite(input.MedianImage.Span[pixel]))]
            : throw new InputException(
                ProblemKind.Unmeasurable, input.File.Path,
                $"its stamp has {stamp.Height} rows of {stamp.Width} pixels, but the aperture mask has {mask.Shape.Height} rows of {mask.Shape.Width}",
                "Give --aperture a mask of the stamp's shape, or a radius.");
    }

    private static int[] MissionPixels(FitInput input, int bit)
    {
        var pixels = new List<int>();
        for (var pixel = 0; pixel < input.File.ApertureBits.Length; pixel++)
        {
            if ((input.File.ApertureBits.Span[pixel] & bit) != 0 && double.IsFinite(input.MedianImage.Span[pixel]))
            {
                pixels.Add(pixel);
            }
        }

        return [.. pixels];
    }
}
