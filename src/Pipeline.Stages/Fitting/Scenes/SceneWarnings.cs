using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Geometry;
using Photometry.Core.Variability;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>Says what a user must know of a scene before trusting its target's curve.</summary>
/// <param name="input">What the model was given.</param>
/// <param name="fit">The scene, with its stars where their light is.</param>
internal sealed class SceneWarnings(FitInput input, SceneFit fit)
{
    // Twice what a magnitude leaves, so that no star with one is warned of.
    private const double NotableFluxError = 0.3;

    private const double NotablePrfError = 0.6;

    // In pixels, with the position fitted and with it fixed. At the second, a fixed PRF reads a signal about 3% low.
    private const double NotableOffset = 0.3;
    private const double NotableFixedOffset = 0.2;

    // A star this near, in pixels, and this many times as bright as any other in the stamp, may be the target.
    private const double FurthestMove = 3.5;
    private const double Dominance = 3;

    private SceneStar Target => fit.Scene.Target;

    private string MagnitudeRemedy => input.Catalog is null ? " A magnitude from --catalog would give it to 15%." : "";

    private string CatalogRemedy => input.Catalog is null ? ", which --catalog would allow for" : " that the catalogue lacks";

    /// <summary>Most faint stars are blended. That matters only if the two have one curve between them, or when a signal cannot be placed.</summary>
    /// <param name="diagnostics">Null if the blend is reported elsewhere.</param>
    /// <param name="mean">The target's.</param>
    public IEnumerable<Warning> OfIdentity(FitDiagnostics? diagnostics, MeanFlux mean)
    {
        var displaced = DisplacedStar();
        var moved = displaced is null ? "" : Invariant(
            $"The only bright star ({displaced.Flux:F0} e-/s) lies {displaced.Position.DistanceTo(Target.Known!.Position):F1} pixels from the target's position. If it is the target, as after proper motion or with a wrong WCS, give --target-pixel {Pixel(displaced.Position)}.");
        if (diagnostics is { Blended: true, NearestDistance: < SearchConstants.LeastSeparation, NearestFluxRatio: not < SceneDiagnostics.BlendShare })
        {
            yield return WarningCode.Blended.Because($"The target cannot be told from a neighbour: a signal may be either star's, and its depth may be wrong. {moved}".TrimEnd());
        }
        else if (displaced is not null)
        {
            yield return WarningCode.TargetPosition.Because(moved);
        }

        if (mean.Error > NotableFluxError * Math.Abs(mean.Flux))
        {
            yield return WarningCode.MeanFluxUncertain.Because(Invariant($"The target's mean flux is uncertain ({mean.Flux:F0} +- {mean.Error:F0} e-/s), and so is any relative depth. Changes in e-/s are not affected.{MagnitudeRemedy}"));
        }
    }

    public IEnumerable<Warning> OfPosition()
    {
        var offset = Target.Position.DistanceTo(Target.Known!.Position);
        var distance = Invariant($"{offset:F2} pixels{(offset > 0.95 * SceneConstants.MaxOffset ? " or more" : "")}");
        if (input.Settings.Position == PositionMode.Header && offset > NotableFixedOffset)
        {
            yield return WarningCode.TargetPosition.Because($"The star's light lies {distance} from the position that --position header fixes, so its variation will read low. The WCS may be off: leave that option out, or give --target-pixel {Pixel(Target.Position)}.");
        }
        else if (offset > NotableOffset)
        {
            yield return WarningCode.TargetPosition.Because($"The star's light lies {distance} from where the header puts the target. If the header is wrong, --target-pixel gives the position; if it is right, the flux includes a close companion's{CatalogRemedy}.");
        }

        if (fit.PrfErrorSize > NotablePrfError)
        {
            yield return WarningCode.PrfMismatch.Because($"The stars' shape is far from the PRF's, and was corrected from the stamp itself. Check the templates, sector, camera and CCD. If they are right, the target may have a close companion{CatalogRemedy}.");
        }
    }

    /// <param name="farMoved">The number of frames in which the stars had moved too far to be followed well.</param>
    public static IEnumerable<Warning> OfDrift(int farMoved)
    {
        if (farMoved > 0)
        {
            yield return WarningCode.LargeDrift.Because(Invariant($"In {farMoved} cadences the stars are over {SceneTemplates.MaxShift} pixel from their usual place, further than the model follows well. They are flagged as poor fits."));
        }
    }

    /// <summary>The stamp's one bright star, if it is near, is in no catalogue, and is about as bright as the target should be but is not.</summary>
    private SceneStar? DisplacedStar()
    {
        var brightest = fit.Scene.Stars.Where(star => fit.Image.Shape.Contains(star.Position)).MaxBy(star => star.Flux);
        if (brightest is not { Known: null } || brightest.Position.DistanceTo(Target.Known!.Position) > FurthestMove)
        {
            return null;
        }

        // What stands right beside it may be its own light.
        var others = fit.Scene.Stars.Where(star => fit.Image.Shape.Contains(star.Position) && star.Position.DistanceTo(brightest.Position) > 1.5);
        var alone = others.All(star => Dominance * star.Flux < brightest.Flux);
        var targetIsFaint = fit.MeanFlux.Flux < Math.Max(3 * fit.MeanFlux.Error, 0.02 * brightest.Flux);
        var expected = Target.Known.Flux ?? (input.HeaderMagnitude is { } magnitude ? TessMagnitude.ToRate(magnitude) : double.PositiveInfinity);
        return alone && targetIsFaint && Dominance * expected > brightest.Flux ? brightest : null;
    }

    private string Pixel(StampPosition position)
    {
        var (x, y) = input.Window.ToStamp(position);
        return Invariant($"{x:F2},{y:F2}");
    }
}
