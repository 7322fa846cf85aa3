using Photometry.Core.Deblending;
using Photometry.Core.Estimation;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// Follows a scene through a series of frames, from the slowest changes to the fastest. Bins of eight frames are fitted
/// first, themselves referred to bins of eight bins, and so on. On each time scale every term gets a prior as wide as it
/// moves there, so a pointing that drifts without jitter costs a single cadence no noise. The flux has no prior on any
/// scale, and so is never smoothed.
/// </summary>
internal static class SeriesFit
{
    /// <summary>Fits every frame, and hands each fit to <paramref name="take"/> in order. Does nothing if flux and sky are inseparable.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="binned">Their bins, if there are enough.</param>
    /// <param name="stack">The image that <paramref name="fit"/> was made from, with its hot pixels; NaN for a pixel to leave out.</param>
    /// <param name="fit">Its scene.</param>
    /// <param name="scene">That scene's templates.</param>
    /// <param name="estimator">How pixels are weighted.</param>
    /// <param name="measureAll">Whether every neighbour's unregularised flux is wanted.</param>
    /// <param name="take">Is given each frame's index and fit.</param>
    public static void Run(
        FrameSeries series, BinnedFrames? binned, StackedImage stack, SceneFit fit, SceneTemplates scene, JointEstimator estimator, bool measureAll, Action<int, FrameFit> take)
    {
        switch (scene.Width)
        {
            case VectorWidth.Bits512: new MultiscaleFit<Lanes512>(stack, fit, scene, estimator, measureAll, series.Count).Run(series, binned, take); break;
            case VectorWidth.Bits256: new MultiscaleFit<Lanes256>(stack, fit, scene, estimator, measureAll, series.Count).Run(series, binned, take); break;
            default: new MultiscaleFit<Lanes128>(stack, fit, scene, estimator, measureAll, series.Count).Run(series, binned, take); break;
        }
    }
}
