using Photometry.Core.Deblending;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;
using Photometry.Core.Variability;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>The target, its neighbours and the sky, fitted to a typical frame and then followed through every cadence.</summary>
internal static class SceneModel
{
    public static TargetFit Fit(FitInput input) => Fit(input, Processor.Width);

    internal static TargetFit Fit(FitInput input, VectorWidth width)
    {
        var warnings = new List<string>();
        var file = input.File;
        var window = input.Window;
        var cube = input.WindowCube;
        var median = new double[window.Shape.PixelCount];
        window.Cut(input.UsableImage().Rates.Span, median);

        var timeline = input.Timeline;
        var series = new FrameSeries(cube, timeline.Rows, timeline.Days, timeline.CadenceDays);
        series = series with { InOutburst = Outbursts.Find(series, median) };
        var quiescent = series.InOutburst.IsEmpty ? timeline.Rows.Span : Array.ConvertAll(series.QuiescentSample(series.Count), frame => timeline.Rows.Span[frame]);
        if (!series.InOutburst.IsEmpty)
        {
            var all = MedianImage.Of(cube, quiescent);
            median = [.. median.Select((rate, pixel) => double.IsFinite(rate) ? all[pixel] : rate)];
            series = series with { Cube = cube with { Rates = Saturation.SaturationMap.WithoutSaturatedPixels(cube.Shape, cube.Rates.Span) } };
        }

        var (rates, frames) = FrameStack.Of(cube, quiescent, median, file.Noise);
        var stack = new StackedImage(window.Shape, rates, frames, file.Noise, input.Prf, window.FromStamp(file.Target), StrapColumns.Gains(cube, quiescent, rates));
        var moving = input.Settings.Position == PositionMode.Fit;
        var fit = SceneFit.Of(stack, KnownStars.Of(input, window, stack, warnings), moving);

        using var binned = BinnedFrames.Of(series, file.Noise);
        var templates = new SceneTemplates(fit, moving, width);
        var variables = VariableSearch.Run(series, binned, fit, templates.InstrumentTemplates());
        if (variables.Neighbours.Count > 0)
        {
            fit = VariableStars.Add(fit, variables.Neighbours.Select(source => (source.Position, source.Tolerance)));
            templates = new SceneTemplates(fit, moving, width);
        }

        var curves = new SceneCurves(timeline, templates, window.ToStamp(fit.Scene.Target.Position), moving, input.Settings.Neighbours);
        SeriesFit.Run(series, binned, stack, fit, templates, input.Settings.Estimator, input.Settings.Neighbours, curves.Take);

        var diagnostics = new SceneDiagnostics(fit, median);
        warnings.AddRange(diagnostics.Warnings(curves.FarMoved));
        return new()
        {
            Curve = curves.Build(),
            Stars = [.. fit.Scene.Stars.Select((star, i) => new FittedStar(star.Known?.Name ?? $"neighbour {i}", window.ToStamp(star.Position), i == 0 ? fit.MeanFlux.Flux : star.Flux, i == 0 ? fit.MeanFlux.Error : star.FluxError) { Variable = star.Variable })],
            MedianImage = input.MedianImage,
            ModelImage = ModelImage(fit, window, diagnostics.SkyOffset),
            TargetShares = TargetShares(fit, window),
            Diagnostics = diagnostics.Diagnostics,
            Neighbours = curves.Neighbours,
            Warnings = warnings,
        };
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
