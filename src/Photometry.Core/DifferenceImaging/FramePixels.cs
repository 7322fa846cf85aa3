using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Algebra;
using Photometry.Core.Estimation;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>One frame's pixels while it is fitted, and the two vectorised passes over them. Images are padded, in e-/s.</summary>
internal sealed class FramePixels<T>(SceneTemplates scene, DetectorNoise noise, JointEstimator estimator)
    where T : struct, ILanes<T>
{
    private readonly RowMatrix images = scene.NewImages(6);
    private readonly float[] loaded = new float[RowMatrix.Padded(scene.Pixels)];

    /// <summary>The reference's image at the frame's time.</summary>
    public Span<double> Expected => images[0];

    /// <summary>The frame less that image.</summary>
    public Span<double> Change => images[1];

    /// <summary>The fitted part of the change.</summary>
    public Span<double> Model => images[2];

    /// <summary>The share of its photon-noise weight that each pixel gets; 0 leaves it out.</summary>
    public Span<double> WeightFactors => images[3];

    /// <summary>Each pixel's inverse variance, as of the last <see cref="Compare"/>.</summary>
    public Span<double> Weights => images[4];

    /// <summary>What is to be fitted next, times its weights.</summary>
    public Span<double> Weighted => images[5];

    /// <summary>Takes a frame and interpolates its reference. True if the frame lacks a pixel that has weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(FrameSeries series, int frame, ReferenceFrames reference, ReadOnlySpan<double> weightFactors)
    {
        series[frame].CopyTo(loaded);
        var (leftBin, rightBin, rightShare) = reference.Images.PlaceOf(frame);
        ref float left = ref reference.Images.Image(leftBin)[0], right = ref reference.Images.Image(rightBin)[0], rates = ref loaded[0];
        ref double expected = ref Expected[0], change = ref Change[0], kept = ref WeightFactors[0], model = ref Model[0];
        T share = T.Broadcast(rightShare), lost = default;
        for (var at = 0; at < loaded.Length; at += T.Count)
        {
            var from = T.Load(in left, at);
            var guess = T.MultiplyAdd(share, T.Load(in right, at) - from, from);
            T difference = T.Load(in rates, at) - guess, effective = T.Load(in weightFactors[at], 0);
            var present = T.IsFinite(difference);
            var used = T.GreaterThan(effective, default);
            T.Store(T.Select(T.IsFinite(guess), guess, default), ref expected, at);
            T.Store(T.Select(present, T.Select(used, difference, default), default), ref change, at);
            T.Store(T.Select(present, effective, default), ref kept, at);
            T.Store(default, ref model, at);
            lost += T.Select(present, default, effective);
        }

        return T.Any(T.GreaterThan(lost, default));
    }

    /// <summary>Weighs the pixels anew by <see cref="Model"/> (ML) or by their own light (SWLS), and sets them beside a fit's weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Comparison Compare(LinearFit fit, int cadences)
    {
        ref double expected = ref Expected[0], change = ref Change[0], model = ref Model[0], weightFactors = ref WeightFactors[0];
        ref double weights = ref Weights[0], weighted = ref Weighted[0];
        ref var light = ref estimator == JointEstimator.Swls ? ref change : ref model;
        ref double old = ref MemoryMarshal.GetReference(fit.Weights), leaveOneOut = ref MemoryMarshal.GetReference(fit.LeaveOneOut);
        ref var sensitivity = ref MemoryMarshal.GetReference(fit.Sensitivity);
        T scale = T.Broadcast(cadences * noise.LiveSeconds), floor = T.Broadcast(Math.Max(noise.ReadVariance, 1) / noise.LiveSeconds);
        T near = T.Broadcast(Comparison.NearShare), same = T.Broadcast(Comparison.SameShare), suspect = T.Broadcast(Outliers.LeastPixelGain);
        T chiSquare = default, misfit = default, gain = default, notNear = default, notSame = default, worst = default;
        for (var at = 0; at < loaded.Length; at += T.Count)
        {
            var photon = scale / (T.Max(T.Load(in expected, at) + T.Load(in light, at), default) + floor);
            T effective = T.Load(in weightFactors, at), before = T.Load(in old, at), residual = T.Load(in change, at) - T.Load(in model, at);
            var weight = effective * photon;
            var pull = weight * residual;
            T.Store(weight, ref weights, at);
            T.Store(pull, ref weighted, at);
            chiSquare += T.Select(T.GreaterThan(effective, default), photon * residual * residual, default);
            misfit = T.MultiplyAdd(pull, residual, misfit);
            gain = T.MultiplyAdd(weight - before, T.Load(in sensitivity, at), gain);
            var drift = T.Abs(weight - before);
            notNear = T.Max(notNear, drift - (near * before));
            notSame = T.Max(notSame, drift - (same * before));
            worst = T.Max(worst, pull * residual * T.Load(in leaveOneOut, at));
        }

        return new(
            T.Sum(chiSquare), T.Sum(misfit), T.Sum(gain),
            !T.Any(T.GreaterThan(notNear, default)), !T.Any(T.GreaterThan(notSame, default)), T.Any(T.GreaterThan(worst, suspect)));
    }
}

/// <summary>How a frame stands to the <see cref="LinearFit"/> that was used on it.</summary>
/// <param name="ChiSquare">Against photon and read noise alone.</param>
/// <param name="Misfit">χ² by the pixels' weights.</param>
/// <param name="VarianceGain">By how much the flux's variance is less with the frame's own weights.</param>
/// <param name="WeightsNear">Whether one more step of that fit finds the answer for the frame's own weights.</param>
/// <param name="WeightsSame">Whether even that step would change nothing that matters: about a fiftieth of an error bar.</param>
/// <param name="HasSuspectPixel">Whether any pixel is far from the model.</param>
internal readonly record struct Comparison(double ChiSquare, double Misfit, double VarianceGain, bool WeightsNear, bool WeightsSame, bool HasSuspectPixel)
{
    public const double NearShare = 0.15;
    public const double SameShare = 0.05;
}
