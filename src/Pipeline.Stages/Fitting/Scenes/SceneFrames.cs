using Photometry.Core.Deblending;
using Photometry.Core.FrameFitting;
using Photometry.Core.Imaging;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting.Saturation;

namespace Pipeline.Stages.Fitting.Scenes;

/// <summary>The pixels that a scene is fitted to: those of the window around the target.</summary>
/// <param name="Series">The selected cadences, in time order.</param>
/// <param name="Median">The median of those outside outbursts, in e-/s; NaN for a pixel to leave out.</param>
internal sealed record SceneFrames(FrameSeries Series, double[] Median)
{
    public static SceneFrames Of(FitInput input) => Of(input.WindowCube, input.Timeline, input.Window.Cut(input.UsableImage().Rates.Span));

    /// <param name="cube">The window's frames.</param>
    /// <param name="timeline">Those that are selected.</param>
    /// <param name="median">Their median, in e-/s; NaN for a pixel to leave out.</param>
    public static SceneFrames Of(PixelCube cube, Timeline timeline, double[] median)
    {
        var series = new FrameSeries(cube, timeline.Rows, timeline.Days, timeline.CadenceDays);
        var inOutburst = Outbursts.Find(series, median);
        if (inOutburst.Length == 0)
        {
            return new(series, median);
        }

        series = series with { InOutburst = inOutburst };
        return new(
            series with { Cube = cube with { Rates = SaturationMap.WithoutSaturatedPixels(cube.Shape, cube.Rates.Span) } },
            [.. median.Zip(MedianImage.Of(cube, QuiescentRows(series)), (all, quiet) => double.IsFinite(all) ? quiet : all)]);
    }

    /// <summary>The mean of the frames most like the median.</summary>
    public StackedImage Stack(FitInput input)
    {
        var (cube, rows, noise) = (input.WindowCube, QuiescentRows(Series), input.File.Noise);
        var (rates, frames) = FrameStack.Of(cube, rows, Median, noise);
        return new(cube.Shape, rates, frames, noise, input.Prf, input.Window.FromStamp(input.File.Target), StrapColumns.Gains(cube, rows, rates));
    }

    private static int[] QuiescentRows(FrameSeries series) => Array.ConvertAll(series.QuiescentSample(series.Count), frame => series.Rows.Span[frame]);
}
