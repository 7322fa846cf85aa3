using Photometry.Core.Deblending;
using Photometry.Core.Fields;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Variability;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fields;

/// <summary>Takes one star's scene from its field's, in place of a search of its own stamp.</summary>
internal static class StarScene
{
    // The neighbours that are not known to vary, and yet get a flux of their own on every cadence.
    private const int MostSteady = 6;

    // A tiny stamp has room for fewer.
    private const int PixelsPerStar = 6;

    // A companion matters if its flux is this many times the noise of the target's own pixel: a deep eclipse would then show in one cadence.
    private const double CompanionSigmas = 10;

    // In pixels, beyond the window's outer pixel centres. A source further off adds only a slope to the sky.
    private const double VariableReach = 2.5;

    public static Warned<FoundScene> Of(FieldModel model, FieldStar star, StampWindow window, PositionMode position)
    {
        var (scene, calibration) = (model.Scene, model.Scene.Calibration);
        var index = model.Indices[star.Star];
        var own = scene.Sources[index];
        var near = model.Variables.Where(variable => DistanceOutside(window, variable.Source.Position) < VariableReach).ToList();

        // A source this near has no term of its own, so its signal is in the target's curve.
        var unresolved = near.FindAll(variable => PlaceOf(variable).DistanceTo(own.Position) < SearchConstants.LeastSeparation);
        var signal = unresolved.Find(variable => variable.Owner == index) ?? unresolved.FirstOrDefault();
        var resolved = near.FindAll(variable => !unresolved.Contains(variable));
        var steady = scene.Sources.Lighting(window)
            .Where(other => other != index && scene.Sources[other].Flux > 0 && !resolved.Exists(variable => variable.Star == other))
            .OrderByDescending(other => Bearing(scene.Sources[other], own.Position))
            .Take(Math.Min(MostSteady, window.Shape.PixelCount / PixelsPerStar));
        var fit = scene.Cut(window, [Star(own), .. resolved.Select(Variable), .. steady.Select(other => Star(scene.Sources[other]))]);

        var source = own.NominalFlux is null || own.PixelWeight(calibration) > 0.5 ? MeanFluxSource.Pixels : MeanFluxSource.Catalog;
        var companion = Companion(scene, index);
        var mean = new MeanFlux(own.Flux, own.FluxError(calibration), source);
        var found = new FoundScene(fit, scene.Stack.Cut(window, fit.Prf, own.Position), mean, star.Star.TessMagnitude)
        {
            AtTarget = signal?.Owner == index ? signal.Source with { Position = window.FromStamp(signal.Source.Position) } : null,
            HasCompanion = companion is not null,
            Pair = SharedSignal(scene, index, signal, companion),
        };
        List<Warning> warnings = [];
        warnings.Collect(model.Warning);
        warnings.Collect(own.Doubt > 0.5 || own.NominalFlux != own.Listed!.Flux
            ? MeanFlux.Disagreement(own.Flux, own.PixelError, star.Star.TessMagnitude!.Value, MeanFluxSource.Catalog)
            : null);
        return new(found, warnings);

        StampPosition PlaceOf(FieldVariable variable) => variable.Star is { } at ? scene.Sources[at].Position : variable.Source.Position;

        SceneStar Variable(FieldVariable variable) =>
            (variable.Star is { } at ? Star(scene.Sources[at]) : new(variable.Source.Position, 1)) with { Variable = true };

        // The field's own offset is no fault of a star's position, unless the user has fixed the stars where the WCS has them.
        SceneStar Star(FieldSource one) => new(
            one.Position,
            one.Flux,
            one.Listed is { } listed && position == PositionMode.Fit ? listed with { Position = calibration.Place(listed.Position) } : one.Listed,
            one.FluxError(calibration));
    }

    /// <summary>The brightest listed star that is too near the target to have a curve apart from it, and bright enough to matter.</summary>
    private static FieldSource? Companion(FieldScene scene, int target)
    {
        var place = scene.Sources[target].Position;
        var least = CompanionSigmas * Math.Sqrt(scene.Stack.Noise.RateVariance(scene.Stack.Rates.Span[scene.Stack.Shape.IndexOf(place)]));
        return scene.Sources.Near(place, SearchConstants.LeastSeparation)
            .Where(index => index != target)
            .Select(index => scene.Sources[index])
            .Where(star => star.Listed is { } listed && (star.Flux > least || listed.Flux > least))
            .MaxBy(star => star.Flux);
    }

    /// <summary>Both curves of a pair show a signal of either star. Only its owner is marked as variable, so that it is reported once.</summary>
    private static Warning? SharedSignal(FieldScene scene, int target, FieldVariable? signal, FieldSource? companion)
    {
        if (signal is null || (signal.Owner == target && companion is null))
        {
            return null;
        }

        var (other, reporter) = signal.Owner == target ? (companion, "this") : (signal.Owner is { } owner ? scene.Sources[owner] : null, "that");
        return WarningCode.Blended.Because(
            $"The target cannot be told from {other?.Listed?.Name ?? "a star that the catalogue lacks"}. "
            + $"The variation in this curve is the pair's, and is reported for {reporter} star. Its depth may be wrong.");
    }

    /// <summary>About how much of a neighbour's light falls under the target: a core as wide as two PRFs, and their wings.</summary>
    private static double Bearing(FieldSource neighbour, StampPosition target)
    {
        var distance = neighbour.Position.DistanceTo(target);
        var falloff = 1 + (distance * distance / 4);
        return neighbour.Flux / (falloff * falloff * falloff);
    }

    private static double DistanceOutside(StampWindow window, StampPosition place)
    {
        var (x, y) = window.FromStamp(place);
        return double.Hypot(x - Math.Clamp(x, 0, window.Shape.Width - 1), y - Math.Clamp(y, 0, window.Shape.Height - 1));
    }
}
