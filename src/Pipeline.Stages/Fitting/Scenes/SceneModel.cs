using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Photometry.Core.Variability;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>The target, its neighbours and the sky, fitted to a stacked image and then followed through every cadence.</summary>
internal static class SceneModel
{
    public static Warned<TargetFit> Fit(FitInput input)
    {
        var warnings = new List<Warning>();
        var frames = SceneFrames.Of(input);
        using var binned = BinnedFrames.Of(frames.Series, input.File.Noise);
        var scene = warnings.Collect(input.Scene ?? Search(input, frames, binned));
        scene = input.Scene is null ? scene : scene with { Fit = input.Others.AddTo(scene.Fit) };
        return new(warnings.Collect(Follow(input, frames, binned, scene)), warnings);
    }

    /// <summary>Finds the scene of a lone stamp.</summary>
    private static Warned<FoundScene> Search(FitInput input, SceneFrames frames, BinnedFrames? binned)
    {
        var warnings = new List<Warning>();
        var stack = frames.Stack(input);
        var (known, catalogMagnitude) = warnings.Collect(KnownStars.Of(input, input.Window, stack));
        var detected = SceneFit.Detect(stack, known);
        var variables = VariableSearch.Run(frames.Series, binned, detected);
        var varying = Array.ConvertAll([.. variables.Neighbours], star => (star.Position, star.Tolerance));
        var found = input.Others.AddTo(VariableStars.Add(detected, varying)).Pruned();

        var source = catalogMagnitude is null ? MeanFluxSource.Header : MeanFluxSource.Catalog;
        var mean = warnings.Collect(MeanFlux.Of(found.MeanFlux.Flux, found.MeanFlux.Error, catalogMagnitude ?? input.HeaderMagnitude, source));
        return new(new(found, stack, mean, catalogMagnitude) { AtTarget = variables.AtTarget }, warnings);
    }

    /// <summary>Fits every cadence with a scene.</summary>
    private static Warned<TargetFit> Follow(FitInput input, SceneFrames frames, BinnedFrames? binned, FoundScene scene)
    {
        var warnings = new List<Warning>();
        var window = input.Window;
        var (series, median) = frames;
        var (found, stack, mean, catalogMagnitude) = scene;
        var moving = input.Settings.Position == PositionMode.Fit;
        var fit = moving ? found : found.AtNominalPositions();
        var templates = new SceneTemplates(fit, moving, input.Scene is null ? SeriesTolerances.Fine : SeriesTolerances.Coarse) { LeastSpread = input.Others.LeastSpread };
        var curves = new SceneCurves(input, series, fit.Scene, templates, mean.Flux);
        new MultiscaleFit(stack, fit, templates, input.Settings.Estimator, curves.KeepsNeighbours, series.Count).Run(series, binned, curves.Take);

        var diagnostics = new SceneDiagnostics(found, mean.Flux, median);
        var report = new SceneWarnings(input, found);
        warnings.Collect(scene.Pair);
        warnings.AddRange(report.OfIdentity(scene.Pair is null ? diagnostics.Diagnostics : null, mean));
        warnings.AddRange(report.OfPosition());
        warnings.AddRange(SceneWarnings.OfDrift(curves.FarMoved));
        var result = new TargetFit
        {
            Curve = curves.Build(),
            Stars = Stars(input, fit.Scene, mean, scene.AtTarget is not null, curves),
            MedianImage = input.MedianImage,
            ModelImage = ModelImage(found, window, diagnostics.SkyOffset),
            TargetShares = TargetShares(found, window),
            Diagnostics = diagnostics.Diagnostics with
            {
                Blended = diagnostics.Diagnostics.Blended || scene.HasCompanion || scene.Pair is not null,
                MeanFluxSource = mean.Source,
                CatalogMagnitude = catalogMagnitude ?? double.NaN,
                VariationOffset = scene.AtTarget?.Position.DistanceTo(found.Scene.Target.Position) ?? double.NaN,
            },
            Neighbours = curves.Neighbours,
        };
        return new(result, warnings);
    }

    private static FittedStar[] Stars(FitInput input, Scene scene, MeanFlux mean, bool targetVaries, SceneCurves curves)
    {
        var stars = new FittedStar[scene.Stars.Count];
        for (var i = 0; i < stars.Length; i++)
        {
            var star = i == 0 ? scene.Target with { Flux = mean.Flux, FluxError = mean.Error, Variable = targetVaries } : scene.Stars[i];
            stars[i] = new(star.Known?.Name ?? $"neighbour {i}", input.Window.ToStamp(star.Position), star.Flux, star.FluxError)
            {
                Variable = star.Variable,
                Amplitude = star.Variable ? curves.Amplitude(i) : double.NaN,
            };
        }

        return stars;
    }

    private static double[] TargetShares(SceneFit fit, StampWindow window)
    {
        var shares = new double[window.Stamp.PixelCount];
        fit.Prf.Render(window.Stamp, window.ToStamp(fit.Scene.Target.Position), shares);
        return shares;
    }

    /// <summary>The scene on the whole stamp. Outside the window it has only the light of the stars within.</summary>
    private static double[] ModelImage(SceneFit fit, StampWindow window, double skyOffset)
    {
        double[] image = new double[window.Stamp.PixelCount], shares = new double[image.Length];
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            image[pixel] = skyOffset + fit.Image.SkyAt(fit.Scene.Sky, window.FromStamp(window.Stamp.PositionOf(pixel)));
        }

        foreach (var star in fit.Scene.Stars)
        {
            fit.Prf.Render(window.Stamp, window.ToStamp(star.Position), shares);
            for (var pixel = 0; pixel < image.Length; pixel++)
            {
                image[pixel] += star.Flux * shares[pixel];
            }
        }

        return image;
    }
}
