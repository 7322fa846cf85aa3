using Photometry.Core.Deblending;
using Photometry.Core.Estimation;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>The levels of <see cref="SceneTracker"/> at one vector width: each series is fitted after its own bins.</summary>
internal sealed class Cascade<T>
    where T : struct, ILanes<T>
{
    // A shorter series would give too few bins to learn priors from.
    private const int LeastToBin = 64;

    private const int MaxTrials = 3;

    // The mean square shift up to which the jitter's lesson holds, over the jitter's own.
    private const double AmendmentReach = 6;

    // The light of the stars that are too faint to fit, as a share of the sky.
    private const double UnfittedShare = 0.1;

    private readonly StillImage still;
    private readonly SceneTemplates scene;
    private readonly FramePixels<T> pixels;
    private readonly FrameSolver<T> solver;
    private readonly HabitLearner<T> learner;
    private readonly JitterLesson<T> jitter;
    private readonly double linearShift;
    private double jitterVariance;

    public Cascade(StillImage still, SceneFit fit, SceneTemplates scene, JointEstimator estimator, bool measureAll, int cadenceCount)
    {
        (this.still, this.scene) = (still, scene);

        // In pixels. Up to here the expansion in shift and blur is as good as the PRF itself.
        linearShift = fit.PrfProvedRight ? 0.02 : 0.12;
        var (weights, starlight) = (still.Blank(), still.Starlight(fit.Scene.Stars, still.Prf));
        for (var pixel = 0; pixel < scene.Pixels; pixel++)
        {
            var rate = still.Rates.Span[pixel];
            weights[pixel] = double.IsFinite(rate) ? 1 / Math.Max(still.Noise.RateVariance(rate), Math.Pow(still.Noise.LiveSeconds, -2)) : 0;
            starlight[pixel] = Math.Max(starlight[pixel], 0) + Math.Max(UnfittedShare * still.DarkLevel, 1);
        }

        pixels = new(scene, still.Noise, estimator);
        solver = new(scene, pixels, measureAll);
        (learner, jitter) = (new(scene, pixels, weights, starlight, still, cadenceCount), new(scene, pixels, weights, starlight));
    }

    public void Run(FrameSeries cadences, Action<int, FrameFit> take)
    {
        using var guide = GuideFor(cadences);
        var habits = learner.Learn(cadences, guide);
        jitterVariance = habits is not null && guide.Bins is not null && jitter.TryAmend(cadences, guide, habits) ? habits.ShiftVariance : 0;
        if (habits is not null && FitBins(guide) && (jitterVariance > 0 ? Learn(cadences, guide) : habits) is { } final)
        {
            solver.Run(cadences, guide, final, take);
        }
    }

    private Guide GuideFor(FrameSeries series) =>
        series.Count < LeastToBin ? MovedStill(series) : Guide.Binned(series, still.Noise, new FrameState(scene.Count).All.Length);

    /// <summary>Expects the still image of each frame, moved to where a trial fit finds the stars.</summary>
    private Guide MovedStill(FrameSeries series)
    {
        var state = new FrameState(scene.Count);
        scene.Still.Span.CopyTo(state.Terms);
        scene.Still.Span.CopyTo(state.Unshrunk);
        var guide = Guide.ForEachFrame(series, state.All.Length);
        var (shifts, step) = (new (double X, double Y)[series.Count], 0.0);
        for (var trial = 0; ; trial++)
        {
            for (var frame = 0; frame < series.Count; frame++)
            {
                (state.Terms[Term.ShiftX], state.Terms[Term.ShiftY]) = shifts[frame];
                state.All.CopyTo(guide.State(frame));
                var gain = trial == 0 ? null : scene.Moved(shifts[frame].X, shifts[frame].Y);
                var image = guide.Image(frame);
                for (var pixel = 0; pixel < image.Length; pixel++)
                {
                    image[pixel] = (float)(still.Rates.Span[pixel] + (gain?[pixel] ?? 0));
                }
            }

            if ((trial > 0 && step < 2 * linearShift) || trial == MaxTrials || Learn(series, guide) is not { } habits)
            {
                return guide;
            }

            step = 0;
            solver.Run(series, guide, habits, (frame, fit) =>
            {
                var (x, y) = (fit.State.Terms[Term.ShiftX], fit.State.Terms[Term.ShiftY]);
                step = Math.Max(step, double.Hypot(x - shifts[frame].X, y - shifts[frame].Y));
                shifts[frame] = (x, y);
            });
            if (!(step > linearShift))
            {
                return guide;
            }
        }
    }

    /// <summary>Fills in the states of a guide's bins. False if flux and sky are inseparable.</summary>
    private bool FitBins(Guide guide)
    {
        if (guide.Bins is not { } bins)
        {
            return true;
        }

        using var coarser = GuideFor(bins);
        if (!FitBins(coarser) || Learn(bins, coarser) is not { } habits)
        {
            return false;
        }

        solver.Run(bins, coarser, habits, (bin, fit) => Keep(guide, bin, fit));
        return true;
    }

    /// <summary>What jitter teaches holds for shifts about as large as the jitter. Stretched over a long drift, its errors grow too.</summary>
    private Habits? Learn(FrameSeries series, Guide guide)
    {
        scene.Amended = true;
        var habits = learner.Learn(series, guide);
        if (habits is not null && jitterVariance > 0 && habits.ShiftVariance > AmendmentReach * jitterVariance)
        {
            scene.Amended = false;
            return learner.Learn(series, guide);
        }

        return habits;
    }

    /// <summary>Stores a bin's fit. What the bin lacks is filled in from the fit, so that its frames' own pixels still count.</summary>
    private void Keep(Guide guide, int bin, FrameFit fit)
    {
        fit.State.Light = Term.Light(fit.State.Terms);
        fit.State.All.CopyTo(guide.State(bin));
        if (!fit.LacksPixels && fit.Solved is not null)
        {
            return;
        }

        var image = guide.Image(bin);
        for (var pixel = 0; pixel < image.Length; pixel++)
        {
            if (fit.Solved is null || !float.IsFinite(image[pixel]))
            {
                image[pixel] = (float)(pixels.Expected[pixel] + (fit.Solved is null ? 0 : pixels.Model[pixel]));
            }
        }
    }
}
