using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Algebra;
using Photometry.Core.Estimation;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>One frame's pixels while it is fitted, and the vectorised passes over them. Images are padded, in e-/s.</summary>
internal sealed class FramePixels(int pixels, DetectorNoise noise, JointEstimator estimator)
{
    private readonly SingleMatrix images = new(8, pixels);

    /// <summary>The rows of <see cref="Images"/>.</summary>
    public static class Row
    {
        /// <summary>R: the reference image at the frame's time.</summary>
        public const int Reference = 0;

        /// <summary>D − R: the frame less that image.</summary>
        public const int Difference = 1;

        /// <summary>The fitted part of the difference.</summary>
        public const int Model = 2;

        /// <summary>The share of its photon-noise weight that each pixel gets in this frame; 0 leaves it out.</summary>
        public const int WeightFactors = 3;

        /// <summary>Each pixel's inverse variance, as of the last <see cref="Compare"/> or <see cref="Weigh"/>.</summary>
        public const int Weights = 4;

        /// <summary>Each residual, times the share by which its weight exceeds the fit's.</summary>
        public const int Reweighed = 5;

        /// <summary>The weight factors of every frame of the series.</summary>
        public const int UsualFactors = 6;

        public const int Frame = 7;
    }

    public SingleMatrix Images => images;

    /// <summary>Takes a frame and interpolates its reference. True if the frame lacks a pixel that has weight.</summary>
    public bool Load(FrameSeries series, int frame, BinnedFrames references)
    {
        var (leftBin, rightBin, rightShare) = references.PlaceOf(frame);
        return Load(series, frame, ref references.Image(leftBin)[0], ref references.Image(rightBin)[0], (float)rightShare);
    }

    /// <summary>The same, with the reference that is there already.</summary>
    public bool LoadOnSameReference(FrameSeries series, int frame)
    {
        ref var reference = ref images.Values(Row.Reference)[0];
        return Load(series, frame, ref reference, ref reference, 0);
    }

    /// <summary>The sum of the frame's pixels that have weight, in e-/s.</summary>
    public double Light()
    {
        Span<Vector<float>> rates = images[Row.Frame], factors = images[Row.WeightFactors];
        var sum = Vector<float>.Zero;
        for (var at = 0; at < rates.Length; at++)
        {
            sum += Vector.ConditionalSelect(Vector.GreaterThan(factors[at], default), rates[at], default);
        }

        return Vector.Sum(sum);
    }

    /// <summary>The two images must be followed by <see cref="SingleMatrix.MostPadding"/> numbers that may be read.</summary>
    private bool Load(FrameSeries series, int frame, ref float left, ref float right, float rightShare)
    {
        series[frame].CopyTo(images.Values(Row.Frame));
        ref var first = ref images[0][0];
        var length = images[0].Length;
        var share = new Vector<float>(rightShare);
        var lost = Vector<int>.Zero;
        for (var at = 0; at < length; at++)
        {
            ref var here = ref Unsafe.Add(ref first, at);
            var from = Vector.LoadUnsafe(ref left, (nuint)(at * Vector<float>.Count));
            var reference = Arithmetic.MultiplyAdd(share, Vector.LoadUnsafe(ref right, (nuint)(at * Vector<float>.Count)) - from, from);
            var difference = Unsafe.Add(ref here, Row.Frame * length) - reference;
            var factor = Unsafe.Add(ref here, Row.UsualFactors * length);
            var wanted = Vector.GreaterThan(factor, default);
            var used = wanted & IsFinite(difference);
            Unsafe.Add(ref here, Row.Reference * length) = Vector.ConditionalSelect(IsFinite(reference), reference, default);
            Unsafe.Add(ref here, Row.Difference * length) = Vector.ConditionalSelect(used, difference, default);
            Unsafe.Add(ref here, Row.WeightFactors * length) = Vector.ConditionalSelect(used, factor, default);
            lost |= wanted ^ used;
        }

        return lost != Vector<int>.Zero;
    }

    /// <summary>Weighs the pixels before anything is fitted, by the reference (ML) or by their own light (SWLS). Returns the sum of the weights.</summary>
    public double Weigh(int cadences)
    {
        images[Row.Model].Clear();
        var (scale, floor) = PhotonNoise(cadences);
        Span<Vector<float>> reference = images[Row.Reference], light = images[LightRow], factors = images[Row.WeightFactors], weights = images[Row.Weights];
        var sum = Vector<float>.Zero;
        for (var at = 0; at < weights.Length; at++)
        {
            weights[at] = factors[at] * scale / (Arithmetic.Max(reference[at] + light[at], default) + floor);
            sum += weights[at];
        }

        return Vector.Sum(sum);
    }

    /// <summary>Weighs the pixels anew by the model (ML) or by their own light (SWLS), and sets them beside a fit's weights.</summary>
    public Comparison Compare(FrameFilter filter, int cadences)
    {
        var (scale, floor) = PhotonNoise(cadences);
        ref var first = ref images[0][0];
        var length = images[0].Length;
        var lightOffset = LightRow * length;
        ref var oldWeights = ref MemoryMarshal.GetReference(filter.Weights);
        ref var oldVariances = ref MemoryMarshal.GetReference(filter.Variances);
        ref var leaveOneOut = ref MemoryMarshal.GetReference(filter.LeaveOneOut);
        ref var sensitivity = ref MemoryMarshal.GetReference(filter.Sensitivity);
        Vector<float> chiSquare = default, misfit = default, gain = default, furthest = default, worst = default;
        for (var at = 0; at < length; at++)
        {
            ref var here = ref Unsafe.Add(ref first, at);
            var photon = scale / (Arithmetic.Max(Unsafe.Add(ref here, Row.Reference * length) + Unsafe.Add(ref here, lightOffset), default) + floor);
            var factor = Unsafe.Add(ref here, Row.WeightFactors * length);
            var residual = Unsafe.Add(ref here, Row.Difference * length) - Unsafe.Add(ref here, Row.Model * length);
            var weight = factor * photon;
            var rise = weight - Unsafe.Add(ref oldWeights, at);
            var relativeRise = rise * Unsafe.Add(ref oldVariances, at);
            var square = photon * residual * residual;
            Unsafe.Add(ref here, Row.Weights * length) = weight;
            Unsafe.Add(ref here, Row.Reweighed * length) = relativeRise * residual;
            chiSquare += Vector.ConditionalSelect(Vector.GreaterThan(factor, default), square, default);
            square *= factor;
            misfit += square;
            gain = Arithmetic.MultiplyAdd(rise, Unsafe.Add(ref sensitivity, at), gain);
            furthest = Arithmetic.Max(furthest, Vector.Abs(relativeRise));
            worst = Arithmetic.Max(worst, square * Unsafe.Add(ref leaveOneOut, at));
        }

        return new(
            Vector.Sum(chiSquare), Vector.Sum(misfit), Vector.Sum(gain),
            WeightsNear: !Vector.GreaterThanAny(furthest, new(SeriesConstants.WeightTolerance)),
            HasSuspectPixel: Vector.GreaterThanAny(worst, new((float)SeriesConstants.LeastPixelGain)));
    }

    private int LightRow => estimator == JointEstimator.Swls ? Row.Difference : Row.Model;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> IsFinite(Vector<float> values) => Vector.LessThan(Vector.Abs(values), new(float.PositiveInfinity));

    /// <summary>A pixel's inverse variance is scale / (rate + floor).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<float> Scale, Vector<float> Floor) PhotonNoise(int cadences) =>
        (new((float)(cadences * noise.LiveSeconds)), new((float)(Math.Max(noise.ReadVariance, 1) / noise.LiveSeconds)));
}

/// <summary>How a frame stands to the <see cref="LinearFit"/> that was used on it.</summary>
/// <param name="ChiSquare">Against photon and read noise alone.</param>
/// <param name="Misfit">χ² by the pixels' weights.</param>
/// <param name="VarianceGain">By how much the flux's variance is less with the frame's own weights.</param>
/// <param name="WeightsNear">Whether one more step of that fit finds the answer for the frame's own weights.</param>
/// <param name="HasSuspectPixel">Whether any pixel is far from the model.</param>
internal readonly record struct Comparison(double ChiSquare, double Misfit, double VarianceGain, bool WeightsNear, bool HasSuspectPixel);
