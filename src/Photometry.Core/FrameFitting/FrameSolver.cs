using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;
using static Photometry.Core.FrameFitting.FramePixels;

namespace Photometry.Core.FrameFitting;

/// <summary>Fits each frame's difference from its reference, by Fisher scoring. It allocates nothing for a frame.</summary>
/// <param name="scene">The terms.</param>
/// <param name="pixels">Where frames are loaded.</param>
/// <param name="measureAll">Whether inactive terms get an unregularised value too. It changes no other result.</param>
internal sealed class FrameSolver(SceneTemplates scene, FramePixels pixels, bool measureAll)
{
    private const int MaxReweighings = 4;
    private const int MaxRejections = 12;

    // So few can each have a set-up of their own in a few milliseconds.
    private const int FewFrames = 140;

    private readonly int count = scene.Count;

    // One fit serves runs of ordinary frames. The other is for a frame with a pixel left out or a term freed.
    private readonly FrameFilter steady = new(scene);
    private readonly FrameFilter special = new(scene);

    // Scattered light frees the sky in frame after frame, so the steady fit with that change is kept too.
    private readonly FrameFilter freeSky = new(scene);
    private readonly FrameFit result = new(scene.Count);
    private readonly RowMatrix changes = new(1, scene.Count, pinned: true);
    private readonly double[] precisions = new double[RowMatrix.Padded(scene.Count)];
    private readonly double[] drawnTerms = new double[RowMatrix.Padded(scene.Count)];
    private readonly double[] weights = new double[RowMatrix.Padded(scene.Pixels)];

    /// <summary>Each term's fitted change from the reference.</summary>
    private Span<double> Changes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => changes[0];
    }

    /// <summary>Fits every frame in turn. While <paramref name="take"/> runs, the pixels are still that frame's.</summary>
    public void Run(FrameSeries series, ReferenceFrames reference, FramePriors priors, Action<int, FrameFit> take)
    {
        steady.Fit.Invalidate();
        pixels.Images.Set(Row.UsualFactors, priors.WeightFactors.Span);
        priors.Precisions.CopyTo(precisions);
        ReadOnlySpan<int> rows = series.Rows.Span, counts = series.Cadences.Span;
        var noiseShare = reference.Images.NoiseShare;
        var cadences = 0;
        for (var frame = 0; frame < rows.Length; frame++)
        {
            series.Cube.PrefetchAfter(rows[frame]);
            var place = reference.Images.PlaceOf(frame);
            result.LacksPixels = pixels.Load(series.Cube.PaddedFrame(rows[frame]), reference.Images, place);
            result.RejectedPixels = 0;
            Interpolate(reference, place);

            // Among many bins, one that lacks a frame or two is weighted as a full one, so that one set-up serves both.
            var own = counts.IsEmpty ? 1 : counts[frame];
            cadences = rows.Length <= FewFrames || 3 * Math.Abs(own - cadences) > cadences ? own : cadences;
            var filter = Solve(cadences, out var comparison);
            result.Solved = filter?.Fit;
            if (filter is not null)
            {
                Finish(filter, comparison, noiseShare);
            }

            if (filter != steady)
            {
                priors.Precisions.CopyTo(precisions);
            }

            take(frame, result);
        }
    }

    private void Interpolate(ReferenceFrames reference, FramePlace place)
    {
        var (leftBin, rightBin, rightShare) = place;
        Span<double> state = result.State.All, before = reference.State(leftBin).Part(0, state.Length), after = reference.State(rightBin).Part(0, state.Length);
        var share = Lanes<double>.All(rightShare);
        for (nint at = 0; at < state.Length; at += Lanes<double>.Count)
        {
            var left = Lanes<double>.Load(before, at);
            share.MultiplyAdd(Lanes<double>.Load(after, at) - left, left).Store(state, at);
        }

        // A mixture of two images has the stars nearer to where the brighter one has them.
        var (lightBefore, lightAfter) = (FrameState.LightOf(before), FrameState.LightOf(after));
        if (Math.Abs(lightAfter - lightBefore) > 0.02 * lightBefore && rightShare is > 0 and < 1)
        {
            var weighted = rightShare * lightAfter / result.State.Light;
            for (var term = Term.ShiftX; term < Term.FirstNeighbour; term++)
            {
                state[term] = before[term] + (weighted * (after[term] - before[term]));
            }
        }
    }

    private FrameFilter? Solve(int cadences, out Comparison comparison)
    {
        var filter = result.LacksPixels ? special : steady;
        comparison = default;
        if (filter == special || !filter.Fit.IsReady || HasMoved(filter.Fit))
        {
            changes.Clear();
            pixels.Weigh(cadences);
            SetUp(filter);
        }

        for (int reweighings = 0, rejections = 0; filter.Fit.IsReady;)
        {
            filter.Solve(pixels.Images[Row.Difference], Changes, pixels.Images[Row.Model]);
            pixels.Compare(filter, cadences, out comparison);
            if (!comparison.WeightsNear && reweighings < MaxReweighings)
            {
                reweighings++;
                SetUp(filter);
                continue;
            }

            if (rejections == MaxRejections || RejectOrFree(filter, comparison) is not { } changed)
            {
                return filter;
            }

            rejections++;
            reweighings = 0;
            filter = changed;
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMoved(LinearFit fit)
    {
        ReadOnlySpan<double> now = result.State.Terms, then = fit.Terms;
        var furthest = 0.0;
        for (var term = Term.ShiftX; term < Term.FirstNeighbour; term++)
        {
            furthest = Arithmetic.Max(Math.Abs(now[term] - then[term]), furthest);
        }

        return furthest > scene.Tolerances.Pointing;
    }

    /// <summary>Draws the stars at the reference's pointing, and the pointing's templates at the frame's fluxes. That is exact for a product.</summary>
    private void SetUp(FrameFilter filter)
    {
        var referenceTerms = result.State.Terms;
        for (var term = 0; term < count; term++)
        {
            drawnTerms[term] = referenceTerms[term] + (term is Term.Flux or >= Term.FirstNeighbour ? Changes[term] : 0);
        }

        // Stars that have all but gone out cannot say where they are. What is left to explain then is the reference's own error.
        var fading = 1 - (2 * Term.Light(drawnTerms) / Term.Light(referenceTerms));
        for (var term = 0; fading > 0 && term < count; term++)
        {
            drawnTerms[term] += fading * (referenceTerms[term] - drawnTerms[term]);
        }

        pixels.Images.Get(Row.Weights, weights);
        if (filter == steady)
        {
            freeSky.Fit.Invalidate();
        }

        if (filter.Fit.SetUp(drawnTerms, weights, precisions))
        {
            filter.Refresh();
        }
    }

    /// <summary>Leaves out one pixel or frees one term, if the frame calls for it. Gives the fit that results, or else null.</summary>
    private FrameFilter? RejectOrFree(FrameFilter filter, in Comparison comparison)
    {
        // An inactive term that jumps raises χ², so only such frames need theirs worked out.
        var fit = filter.Fit;
        if (comparison.Misfit > fit.Freedom + (1.5 * Math.Sqrt(2 * fit.Freedom)))
        {
            filter.SolveInactive(pixels.Images[Row.Difference], Changes);
        }

        var (term, termGain) = Outliers.WorstTerm(fit, Changes);
        var (pixel, pixelGain) = comparison.HasSuspectPixel && result.RejectedPixels < scene.Tolerances.MostRejected
            ? Outliers.WorstPixel(fit, Changes, pixels.Images)
            : (-1, 0);
        if (pixel >= 0 && pixelGain > termGain)
        {
            pixels.Images[Row.WeightFactors][pixel] = 0;
            result.RejectedPixels++;
            special.Fit.CopyFrom(fit);
            special.Fit.LeaveOut(pixel);
        }
        else if (term == Term.Sky && filter == steady)
        {
            return FreeSky();
        }
        else if (term >= 0 && precisions[term] > Term.LeastPrecision(term))
        {
            var size = 10 * Changes[term] * fit.InverseShrinkage[term];
            precisions[term] = Math.Max(1 / (size * size), Term.LeastPrecision(term));
            special.Fit.CopyFrom(fit);
            special.Fit.SetPrecision(term, precisions[term]);
        }
        else
        {
            return null;
        }

        special.Refresh();
        return special;
    }

    private FrameFilter FreeSky()
    {
        precisions[Term.Sky] = 0;
        if (!freeSky.Fit.IsReady)
        {
            freeSky.Fit.CopyFrom(steady.Fit);
            freeSky.Fit.SetPrecision(Term.Sky, 0);
            freeSky.Refresh();
        }

        return freeSky;
    }

    private void Finish(FrameFilter filter, in Comparison comparison, double noiseShare)
    {
        var fit = filter.Fit;
        var steps = Changes;
        if (measureAll)
        {
            filter.SolveInactive(pixels.Images[Row.Difference], steps);
        }

        var state = result.State;
        Span<double> terms = state.Terms, unregularised = state.Unregularised;
        var factors = fit.InverseShrinkage;
        for (nint at = 0; at < terms.Length; at += Lanes<double>.Count)
        {
            var step = Lanes<double>.Load(steps, at);
            (Lanes<double>.Load(terms, at) + step).Store(terms, at);
            step.MultiplyAdd(Lanes<double>.Load(factors, at), Lanes<double>.Load(unregularised, at)).Store(unregularised, at);
        }

        for (var term = Term.Flux; comparison.WeightsNear && term <= Term.Sky; term++)
        {
            var step = term == Term.Flux ? comparison.FluxStep : comparison.SkyStep;
            steps[term] += step;
            terms[term] += step;
            unregularised[term] += step * factors[term];
        }

        result.SquaredJump = (steps[Term.ShiftX] * steps[Term.ShiftX]) + (steps[Term.ShiftY] * steps[Term.ShiftY]);
        state.VarianceX = Arithmetic.Max(state.VarianceX, 0) + fit.Variances[Term.ShiftX];
        state.VarianceY = Arithmetic.Max(state.VarianceY, 0) + fit.Variances[Term.ShiftY];
        result.FluxVariance = fit.Variances[Term.Flux] - (comparison.WeightsNear ? comparison.VarianceGain : 0);
        var eventful = comparison.ChiSquare > 1.5 * fit.Freedom && steps[Term.Flux] * steps[Term.Flux] > 25 * result.FluxVariance;
        var chiSquare = eventful ? Outliers.ChiSquareWithShapeError(steps, pixels.Images) : comparison.ChiSquare;
        result.ReducedChiSquare = fit.Freedom > 0.5 ? chiSquare / (fit.Freedom * noiseShare) : double.NaN;
    }
}
