using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Estimation;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>One frame's pixels while it is fitted, and the vectorised passes over them. Images are padded, in e-/s.</summary>
internal sealed class FramePixels(int pixels, DetectorNoise noise, JointEstimator estimator)
{
    private readonly SingleMatrix images = new(6, pixels);
    private readonly int lightRow = estimator == JointEstimator.Swls ? Row.Difference : Row.Model;

    // A pixel's inverse variance in one cadence is liveSeconds / (its rate + readRate).
    private readonly float liveSeconds = (float)noise.LiveSeconds;
    private readonly float readRate = (float)(Math.Max(noise.ReadVariance, 1) / noise.LiveSeconds);

    /// <summary>The rows of <see cref="Images"/>.</summary>
    public static class Row
    {
        /// <summary>R: the reference image at the frame's time; 0 for a pixel that never has weight.</summary>
        public const int Reference = 0;

        /// <summary>D − R: the frame less that image.</summary>
        public const int Difference = 1;

        /// <summary>The fitted part of the difference.</summary>
        public const int Model = 2;

        /// <summary>The share of its photon-noise weight that each pixel gets in this frame; 0 leaves it out.</summary>
        public const int WeightFactors = 3;

        /// <summary>Each pixel's inverse variance, as of the last <see cref="Compare"/> or <see cref="Weigh"/>.</summary>
        public const int Weights = 4;

        /// <summary>The weight factors of every frame of the series.</summary>
        public const int UsualFactors = 5;
    }

    public SingleMatrix Images => images;

    /// <summary>Takes a frame and interpolates its reference. True if the frame lacks a pixel that has weight.</summary>
    public bool Load(FrameSeries series, int frame, BinnedFrames references) => Load(series.Padded(frame), references, references.PlaceOf(frame));

    /// <summary>The same, given the frame's <see cref="PixelCube.PaddedFrame"/> and its place among the references.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Load(ReadOnlySpan<float> frame, BinnedFrames references, FramePlace place) =>
        Load(frame, references.PaddedImage(place.Left), references.PaddedImage(place.Right), (float)place.Share);

    /// <summary>The same, with the reference that is there already.</summary>
    public bool LoadOnSameReference(FrameSeries series, int frame) => Load(series.Padded(frame), images[Row.Reference], images[Row.Reference], 0);

    /// <summary>Has the cache fetch what loading a frame will read, for a pass that skips most frames.</summary>
    public static void Prefetch(FrameSeries series, int frame, BinnedFrames references)
    {
        // Its bins lie about here; finding out exactly would itself wait for memory.
        series.Prefetch(frame);
        var bin = (int)((long)frame * references.Count / series.Count);
        for (var near = Math.Max(bin - 1, 0); near <= bin + 1; near++)
        {
            references.Bins?.Cube.Prefetch(near);
        }
    }

    /// <summary>The sum of the frame's pixels that have weight, in e-/s.</summary>
    public double Light() => Elementwise.Sum<float>(images[Row.Reference]) + Elementwise.Sum<float>(images[Row.Difference]);

    /// <summary>Weighs the pixels before anything is fitted, by the reference (ML) or by their own light (SWLS). Returns the sum of the weights.</summary>
    public double Weigh(int cadences)
    {
        Lanes<float> scale = Lanes<float>.All(cadences * liveSeconds), floor = Lanes<float>.All(readRate), sum = default;
        nint length = images.Stride;
        for (nint at = 0; at < length; at += Lanes<float>.Count)
        {
            var here = images.All.From(at);
            default(Lanes<float>).Store(here, Row.Model * length);
            var light = Lanes<float>.Load(here, Row.Reference * length) + Lanes<float>.Load(here, lightRow * length);
            var weight = Lanes<float>.Load(here, Row.WeightFactors * length) * scale / (light.Max(default) + floor);
            weight.Store(here, Row.Weights * length);
            sum += weight;
        }

        return sum.Sum();
    }

    /// <summary>Weighs the pixels anew by the model (ML) or by their own light (SWLS), and sets them beside a fit's weights.</summary>
    public void Compare(FrameFilter filter, int cadences, out Comparison comparison)
    {
        Lanes<float> scale = Lanes<float>.All(cadences * liveSeconds), floor = Lanes<float>.All(readRate);
        Lanes<float> chiSquare = default, misfit = default, gain = default, flux = default, sky = default, furthest = default, worst = default;
        Span<float> first = images.All, firstFitted = filter.PerPixel.All;
        nint length = images.Stride, lightOffset = lightRow * length;
        for (nint at = 0; at < length; at += Lanes<float>.Count)
        {
            Span<float> here = first.From(at), fitted = firstFitted.From(at);
            var photon = scale / ((Lanes<float>.Load(here, Row.Reference * length) + Lanes<float>.Load(here, lightOffset)).Max(default) + floor);
            var factor = Lanes<float>.Load(here, Row.WeightFactors * length);
            var residual = Lanes<float>.Load(here, Row.Difference * length) - Lanes<float>.Load(here, Row.Model * length);
            var weight = factor * photon;
            weight.Store(here, Row.Weights * length);

            var rise = weight - Lanes<float>.Load(fitted, FrameFilter.Row.Weights * length);
            var pull = rise * residual;
            flux = pull.MultiplyAdd(Lanes<float>.Load(fitted, FrameFilter.Row.FluxResponse * length), flux);
            sky = pull.MultiplyAdd(Lanes<float>.Load(fitted, FrameFilter.Row.SkyResponse * length), sky);
            gain = rise.MultiplyAdd(Lanes<float>.Load(fitted, FrameFilter.Row.Sensitivity * length), gain);
            furthest = furthest.Max((rise * Lanes<float>.Load(fitted, FrameFilter.Row.Variances * length)).Abs());

            var square = photon * (residual * residual);
            chiSquare += factor.Above(default) & square;
            square *= factor;
            misfit += square;
            worst = worst.Max(square * Lanes<float>.Load(fitted, FrameFilter.Row.LeaveOneOut * length));
        }

        var sums = LaneSums.Of(chiSquare, misfit, flux, sky);
        comparison = new(
            ChiSquare: sums.A, Misfit: sums.B, FluxStep: sums.C, SkyStep: sums.D, VarianceGain: gain.Sum(),
            WeightsNear: !furthest.Above(Lanes<float>.All(filter.WeightTolerance)).Any(),
            HasSuspectPixel: worst.Above(Lanes<float>.Near(SeriesConstants.LeastPixelGain)).Any());
    }

    /// <summary>All three images are read in whole vectors.</summary>
    private bool Load(ReadOnlySpan<float> frame, ReadOnlySpan<float> left, ReadOnlySpan<float> right, float rightShare)
    {
        var first = images.All;
        nint length = images.Stride;
        Lanes<float> share = Lanes<float>.All(rightShare), sum = default;
        for (nint at = 0; at < length; at += Lanes<float>.Count)
        {
            var here = first.From(at);
            var from = Lanes<float>.Load(left, at);
            var reference = share.MultiplyAdd(Lanes<float>.Load(right, at) - from, from);
            var factor = Lanes<float>.Load(here, Row.UsualFactors * length);
            var wanted = factor.Above(default);
            var difference = wanted & (Lanes<float>.Load(frame, at) - reference);
            (wanted & reference).Store(here, Row.Reference * length);
            difference.Store(here, Row.Difference * length);
            factor.Store(here, Row.WeightFactors * length);
            sum += difference;
        }

        return (~sum.IsFinite()).Any() && LeaveOutMissing();
    }

    /// <summary>Says whether any pixel is missing from the frame or from its reference.</summary>
    private bool LeaveOutMissing()
    {
        Span<float> reference = images[Row.Reference], difference = images[Row.Difference], factors = images[Row.WeightFactors];
        var any = false;
        for (var pixel = 0; pixel < difference.Length; pixel++)
        {
            if (!float.IsFinite(difference[pixel]))
            {
                reference[pixel] = float.IsFinite(reference[pixel]) ? reference[pixel] : 0;
                difference[pixel] = factors[pixel] = 0;
                any = true;
            }
        }

        return any;
    }
}

/// <summary>How a frame stands to the <see cref="LinearFit"/> that was used on it.</summary>
/// <param name="ChiSquare">Against photon and read noise alone.</param>
/// <param name="Misfit">χ² by the pixels' weights.</param>
/// <param name="FluxStep">What the flux gains with the frame's own weights, in e-/s.</param>
/// <param name="SkyStep">The same for the sky.</param>
/// <param name="VarianceGain">By how much the flux's variance is less with those weights.</param>
/// <param name="WeightsNear">Whether they are so near the fit's that those steps find the answer.</param>
/// <param name="HasSuspectPixel">Whether any pixel is far from the model.</param>
internal readonly record struct Comparison(
    double ChiSquare, double Misfit, double FluxStep, double SkyStep, double VarianceGain, bool WeightsNear, bool HasSuspectPixel);
