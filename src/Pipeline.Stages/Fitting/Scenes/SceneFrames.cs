using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Pipeline.Stages.Fitting.Saturation;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>The pixels that a scene is fitted to: those of the window around the target.</summary>
/// <param name="Series">The selected cadences, in time order.</param>
/// <param name="Median">The median of those outside outbursts, in e-/s; NaN for a pixel to leave out.</param>
/// <param name="Stack">The mean of those most like it.</param>
internal sealed record SceneFrames(FrameSeries Series, double[] Median, StackedImage Stack)
{
    public static SceneFrames Of(FitInput input)
    {
        var file = input.File;
        var window = input.Window;
        var cube = input.WindowCube;
        var timeline = input.Timeline;
        var median = new double[window.Shape.PixelCount];
        window.Cut(input.UsableImage().Rates.Span, median);

        var series = new FrameSeries(cube, timeline.Rows, timeline.Days, timeline.CadenceDays);
        var quiescent = timeline.Rows;
        var inOutburst = Outbursts.Find(series, median);
        if (inOutburst.Length > 0)
        {
            quiescent = timeline.Rows.ToArray().Where((_, frame) => !inOutburst[frame]).ToArray();
            median = [.. median.Zip(MedianImage.Of(cube, quiescent.Span), (all, quiet) => double.IsFinite(all) ? quiet : all)];
            series = series with { InOutburst = inOutburst, Cube = cube with { Rates = SaturationMap.WithoutSaturatedPixels(cube.Shape, cube.Rates.Span) } };
        }

        var (rates, frames) = FrameStack.Of(cube, quiescent.Span, median, file.Noise);
        var skyGains = StrapColumns.Gains(cube, quiescent.Span, rates);
        return new(series, median, new(window.Shape, rates, frames, file.Noise, input.Prf, window.FromStamp(file.Target), skyGains));
    }
}
