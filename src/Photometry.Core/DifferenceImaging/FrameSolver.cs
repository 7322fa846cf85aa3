using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>Fits each frame's change from its reference, by Fisher scoring. It allocates nothing for a frame.</summary>
/// <param name="scene">The terms.</param>
/// <param name="pixels">Where frames are loaded.</param>
/// <param name="measureAll">Whether inactive terms get an unregularised value too. It changes no other result.</param>
internal sealed class FrameSolver<T>(SceneTemplates scene, FramePixels<T> pixels, bool measureAll)
    where T : struct, ILanes<T>
{
    private const int MaxReweighings = 4;
    private const int MaxRejections = 12;

    // In pixels, or px² of blur. Templates drawn further than this from the reference's pointing are drawn again.
    private const double PointingSlack = 0.0125;

    private readonly int count = scene.Count;

    // One fit serves runs of ordinary frames. The other is for a frame with a pixel left out or a term freed.
    private readonly LinearFit steady = new(scene);
    private readonly LinearFit special = new(scene);
    private readonly RowMatrix vectors = new(3, scene.Count, scene.Width);
    private readonly FrameFit result = new(scene.Count);

    private Span<double> Changes => vectors[0];

    private Span<double> Precisions => vectors[1];

    /// <summary>Fits every frame in turn. While <paramref name="take"/> runs, the pixels are still that frame's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(FrameSeries series, ReferenceFrames reference, FramePriors priors, Action<int, FrameFit> take)
    {
        steady.Invalidate();
        var cadences = 0;
        for (var frame = 0; frame < series.Count; frame++)
        {
            result.LacksPixels = pixels.Load(series, frame, reference, priors.WeightFactors.Span);
            result.RejectedPixels = 0;
            Interpolate(reference, frame);
            priors.Precisions.Span.CopyTo(Precisions);

            // A bin that lacks a frame or two is weighted as a full one, so that one set-up serves both.
            var own = series.CadencesIn(frame);
            cadences = 3 * Math.Abs(own - cadences) > cadences ? own : cadences;
            result.Solved = Solve(cadences, out var comparison);
            if (result.Solved is { } fit)
            {
                Finish(fit, comparison, reference.Images.NoiseShare);
            }

            take(frame, result);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Interpolate(ReferenceFrames reference, int frame)
    {
        var (leftBin, rightBin, rightShare) = reference.Images.PlaceOf(frame);
        var state = result.State.All;
        ref double left = ref reference.State(leftBin)[0], right = ref reference.State(rightBin)[0];
        var share = T.Broadcast(rightShare);
        for (var at = 0; at < state.Length; at += T.Count)
        {
            var from = T.Load(in left, at);
            T.Store(T.MultiplyAdd(share, T.Load(in right, at) - from, from), ref state[0], at);
        }

        // A mixture of two images has the stars nearer to where the brighter one has them.
        ReadOnlySpan<double> before = reference.State(leftBin), after = reference.State(rightBin);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LinearFit? Solve(int cadences, out Comparison comparison)
    {
        var fit = result.LacksPixels ? special : steady;
        Changes.Clear();
        comparison = default;
        if (fit == special || !fit.IsReady || HasMoved(fit))
        {
            pixels.Compare(fit, cadences);
            if (!SetUp(fit))
            {
                return null;
            }
        }

        for (int reweighings = 0, rejections = 0; ;)
        {
            Elementwise.Multiply(fit.Weights, pixels.Change, pixels.Weighted);
            Changes.Clear();
            fit.Step(pixels.Weighted, Changes);
            fit.Draw(Changes, pixels.Model);
            comparison = pixels.Compare(fit, cadences);
            if (!comparison.WeightsNear && reweighings < MaxReweighings)
            {
                reweighings++;
                if (!SetUp(fit))
                {
                    return null;
                }

                continue;
            }

            var changed = rejections < MaxRejections && RejectOrFree(fit, comparison);
            if (!changed)
            {
                return fit;
            }

            rejections++;
            reweighings = 0;
            fit = special;
            if (!fit.IsReady)
            {
                return null;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMoved(LinearFit fit)
    {
        ReadOnlySpan<double> now = result.State.Terms, then = fit.Terms;
        var moved = false;
        for (var term = Term.ShiftX; term < Term.FirstNeighbour; term++)
        {
            moved |= Math.Abs(now[term] - then[term]) > PointingSlack;
        }

        return moved;
    }

    /// <summary>Draws the stars at the reference's pointing, and the pointing's templates at the frame's fluxes. That is exact for a product.</summary>
    private bool SetUp(LinearFit fit)
    {
        Span<double> terms = vectors[2], referenceTerms = result.State.Terms;
        for (var term = 0; term < count; term++)
        {
            terms[term] = referenceTerms[term] + (term is Term.Flux or >= Term.FirstNeighbour ? Changes[term] : 0);
        }

        // Stars that have all but gone out cannot say where they are. What is left to explain then is the reference's own error.
        var fading = 1 - (2 * Term.Light(terms) / Term.Light(referenceTerms));
        for (var term = 0; fading > 0 && term < count; term++)
        {
            terms[term] += fading * (referenceTerms[term] - terms[term]);
        }

        return fit.SetUp(terms, pixels.Weights, Precisions);
    }

    /// <summary>Leaves out one pixel or frees one term, if the frame calls for it. The fit that results is the special one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RejectOrFree(LinearFit fit, in Comparison comparison)
    {
        // An inactive term that jumps raises χ², so only such frames need theirs worked out.
        if (comparison.Misfit > fit.Freedom + (1.5 * Math.Sqrt(2 * fit.Freedom)))
        {
            fit.MeasureInactive(pixels.Weighted, Changes);
        }

        var (term, termGain) = Outliers.WorstTerm(fit, Changes);
        var (pixel, pixelGain) = comparison.HasSuspectPixel ? Outliers.WorstPixel(fit, Changes, pixels.Change, pixels.Model, pixels.Weights) : (-1, 0);
        if (pixel >= 0 && pixelGain > termGain)
        {
            pixels.WeightFactors[pixel] = 0;
            pixels.Weights[pixel] = 0;
            result.RejectedPixels++;
            special.CopyFrom(fit);
            special.LeaveOut(pixel);
            return true;
        }

        if (term < 0 || Precisions[term] <= Term.LeastPrecision(term))
        {
            return false;
        }

        var size = 10 * Changes[term] * fit.InverseShrinkage[term];
        Precisions[term] = Math.Max(1 / (size * size), Term.LeastPrecision(term));
        special.CopyFrom(fit);
        special.SetPrecision(term, Precisions[term]);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(LinearFit fit, in Comparison comparison, double noiseShare)
    {
        var changes = Changes;
        if (comparison.WeightsNear && !comparison.WeightsSame)
        {
            fit.Step(pixels.Weighted, changes);
        }

        if (measureAll)
        {
            fit.MeasureInactive(pixels.Weighted, changes);
        }

        var state = result.State;
        ref double terms = ref state.Terms[0], unregularised = ref state.Unregularised[0];
        for (var at = 0; at < changes.Length; at += T.Count)
        {
            var change = T.Load(in changes[at], 0);
            T.Store(T.Load(in terms, at) + change, ref terms, at);
            T.Store(T.MultiplyAdd(change, T.Load(in fit.InverseShrinkage[at], 0), T.Load(in unregularised, at)), ref unregularised, at);
        }

        result.SquaredJump = (changes[Term.ShiftX] * changes[Term.ShiftX]) + (changes[Term.ShiftY] * changes[Term.ShiftY]);
        state.VarianceX = Math.Max(state.VarianceX, 0) + fit.Covariance[Term.ShiftX][Term.ShiftX];
        state.VarianceY = Math.Max(state.VarianceY, 0) + fit.Covariance[Term.ShiftY][Term.ShiftY];
        result.FluxVariance = fit.Covariance[Term.Flux][Term.Flux] - (comparison.WeightsNear ? comparison.VarianceGain : 0);
        var eventful = comparison.ChiSquare > 1.5 * fit.Freedom && changes[Term.Flux] * changes[Term.Flux] > 25 * result.FluxVariance;
        var chiSquare = eventful ? Outliers.ChiSquareWithShapeError(changes, pixels.Change, pixels.Model, pixels.Weights, pixels.WeightFactors) : comparison.ChiSquare;
        result.ReducedChiSquare = fit.Freedom > 0.5 ? chiSquare / (fit.Freedom * noiseShare) : double.NaN;
    }
}
