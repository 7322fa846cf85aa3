using Photometry.Core.Deblending;
using Photometry.Core.Estimation;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Follows a scene through a series of frames, from the slowest changes to the fastest. Bins of eight frames are fitted
/// first, themselves after bins of eight bins, and so on. On each time scale every term gets a prior as wide as it
/// moves there, so a pointing that drifts without jitter costs a single cadence no noise. The flux has no prior on any
/// scale, and so is never smoothed.
/// </summary>
internal sealed class MultiscaleFit
{
    private const int MaxTrials = 3;

    private readonly StackedImage stack;
    private readonly SceneTemplates scene;
    private readonly FramePixels pixels;
    private readonly FrameSolver solver;
    private readonly PriorEstimator priorEstimator;
    private readonly TemplateCalibration jitter;
    private readonly double linearShift;
    private double jitterVariance;

    /// <param name="stack">The image that <paramref name="fit"/> was made from, with its hot pixels; NaN for a pixel to leave out.</param>
    /// <param name="fit">Its scene.</param>
    /// <param name="scene">That scene's templates.</param>
    /// <param name="estimator">How pixels are weighted.</param>
    /// <param name="measureAll">Whether every neighbour's unregularised flux is wanted.</param>
    /// <param name="cadenceCount">The length of the series.</param>
    public MultiscaleFit(StackedImage stack, SceneFit fit, SceneTemplates scene, JointEstimator estimator, bool measureAll, int cadenceCount)
    {
        this.stack = stack;
        this.scene = scene;

        // In pixels. Up to here the expansion in shift and blur is as good as the PRF itself.
        linearShift = fit.PrfProvedRight ? 0.02 : 0.12;
        var weights = stack.Blank();
        var starlight = stack.Starlight(fit.Scene.Stars, stack.Prf);
        for (var pixel = 0; pixel < scene.Pixels; pixel++)
        {
            var rate = stack.Rates.Span[pixel];
            weights[pixel] = double.IsFinite(rate) ? 1 / Math.Max(stack.Noise.RateVariance(rate), Math.Pow(stack.Noise.LiveSeconds, -2)) : 0;
            starlight[pixel] = Math.Max(starlight[pixel], 0) + Math.Max(SeriesConstants.UnfittedShare * stack.DarkLevel, 1);
        }

        pixels = new(scene.Pixels, stack.Noise, estimator);
        solver = new(scene, pixels, measureAll);
        priorEstimator = new(scene, pixels, weights, starlight, stack, cadenceCount);
        jitter = new(scene, pixels, weights, starlight);
    }

    /// <summary>Fits every frame, and hands each fit to <paramref name="take"/> in order. Does nothing if flux and sky are inseparable.</summary>
    /// <param name="cadences">The frames.</param>
    /// <param name="binned">Their bins, if there are enough.</param>
    /// <param name="take">Is given each frame's index and fit.</param>
    public void Run(FrameSeries cadences, BinnedFrames? binned, Action<int, FrameFit> take)
    {
        using var shifted = binned is null ? BinnedFrames.ForEachFrame(cadences) : null;
        using var reference = NewReference(binned ?? shifted!);
        if (binned is null)
        {
            ShiftStack(cadences, reference, null);
        }

        var priors = priorEstimator.Estimate(cadences, reference);
        if (priors is null)
        {
            return;
        }

        var calibrated = reference.Images.Bins is not null && jitter.TryCalibrate(cadences, reference, priors);
        jitterVariance = calibrated ? priors.ShiftVariance : 0;
        if (!FitBins(reference))
        {
            return;
        }

        // Calibrated templates explain the frames differently, so the priors are estimated again.
        priors = calibrated ? Estimate(cadences, reference) : priors;
        if (priors is not null)
        {
            solver.Run(cadences, reference, priors, take);
        }
    }

    /// <summary>Stores a bin's state. True if all its pixels were fitted.</summary>
    private static bool KeepState(ReferenceFrames reference, int bin, FrameFit fit)
    {
        fit.State.Light = Term.Light(fit.State.Terms);
        fit.State.All.CopyTo(reference.State(bin));
        return !fit.LacksPixels && fit.Solved is not null;
    }

    private ReferenceFrames NewReference(BinnedFrames images) => new(images, new FrameState(scene.Count).All.Length);

    /// <summary>Expects the stacked image of each frame, moved to where a trial fit finds the stars.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="reference">Takes those images.</param>
    /// <param name="finer">If the frames are its bins, takes their states from each trial.</param>
    /// <returns>True if the last trial was made with the final images and fitted every pixel, so that it need not be repeated.</returns>
    private bool ShiftStack(FrameSeries series, ReferenceFrames reference, ReferenceFrames? finer)
    {
        var state = new FrameState(scene.Count);
        scene.Stacked.Span.CopyTo(state.Terms);
        scene.Stacked.Span.CopyTo(state.Unregularised);
        var shifts = new (double X, double Y)[series.Count];
        var step = 0.0;
        for (var trial = 0; ; trial++)
        {
            for (var frame = 0; frame < series.Count; frame++)
            {
                (state.Terms[Term.ShiftX], state.Terms[Term.ShiftY]) = shifts[frame];
                state.All.CopyTo(reference.State(frame));
                var gain = trial == 0 ? null : scene.Moved(shifts[frame].X, shifts[frame].Y);
                var image = reference.Images.Image(frame);
                for (var pixel = 0; pixel < image.Length; pixel++)
                {
                    image[pixel] = (float)(stack.Rates.Span[pixel] + (gain?[pixel] ?? 0));
                }
            }

            var converged = trial > 0 && step < 2 * linearShift;
            var priors = converged || trial == MaxTrials ? null : Estimate(series, reference);
            if (priors is null)
            {
                return false;
            }

            step = 0;
            var whole = true;
            solver.Run(series, reference, priors, (frame, fit) =>
            {
                var (x, y) = (fit.State.Terms[Term.ShiftX], fit.State.Terms[Term.ShiftY]);
                step = Math.Max(step, double.Hypot(x - shifts[frame].X, y - shifts[frame].Y));
                shifts[frame] = (x, y);
                whole &= finer is not null && KeepState(finer, frame, fit);
            });
            if (!(step > linearShift))
            {
                return whole;
            }
        }
    }

    /// <summary>Fills in the states of a reference's bins. False if flux and sky are inseparable.</summary>
    private bool FitBins(ReferenceFrames reference)
    {
        if (reference.Images.Bins is not { } bins)
        {
            return true;
        }

        using var shifted = reference.Images.Coarser is null ? BinnedFrames.ForEachFrame(bins) : null;
        using var coarser = NewReference(reference.Images.Coarser ?? shifted!);
        if (shifted is not null && ShiftStack(bins, coarser, reference))
        {
            return true;
        }

        var priors = FitBins(coarser) ? Estimate(bins, coarser) : null;
        if (priors is null)
        {
            return false;
        }

        solver.Run(bins, coarser, priors, (bin, fit) => Keep(reference, bin, fit));
        return true;
    }

    /// <summary>A calibration on jitter holds for shifts about as large as the jitter. Stretched over a long drift, its errors grow too.</summary>
    private FramePriors? Estimate(FrameSeries series, ReferenceFrames reference)
    {
        scene.Calibrated = true;
        var priors = priorEstimator.Estimate(series, reference);
        if (priors is not null && jitterVariance > 0 && priors.ShiftVariance > SeriesConstants.CalibrationRange * jitterVariance)
        {
            scene.Calibrated = false;
            return priorEstimator.Estimate(series, reference);
        }

        return priors;
    }

    /// <summary>Stores a bin's fit. What the bin lacks is filled in from the fit, so that its frames' own pixels still count.</summary>
    private void Keep(ReferenceFrames reference, int bin, FrameFit fit)
    {
        if (KeepState(reference, bin, fit))
        {
            return;
        }

        var image = reference.Images.Image(bin);
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            if (fit.Solved is null || !float.IsFinite(image[pixel]))
            {
                image[pixel] = pixels.Images[FramePixels.Row.Reference][pixel] + (fit.Solved is null ? 0 : pixels.Images[FramePixels.Row.Model][pixel]);
            }
        }
    }
}
