using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Centroiding;
using Photometry.Core.Estimation;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;
using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting.Isolated;

/// <summary>Takes one frame from rates to counts, fits it, and takes the answer back to rates.</summary>
internal sealed class FrameFitter
{
    private readonly DetectorNoise noise;
    private readonly JointEstimator estimator;
    private readonly double[] counts;

    // What each pixel's counts gain besides light: the read variance, or NaN to leave the pixel out.
    private readonly double[] offsets;
    private readonly int usualPixels;
    private (double Flux, double Sky)? last;

    public FrameFitter(StarImage image, JointEstimator estimator)
    {
        noise = image.Noise;
        this.estimator = estimator;
        counts = new double[image.Rates.Length];
        offsets = new double[counts.Length];
        for (var pixel = 0; pixel < offsets.Length; pixel++)
        {
            var usable = double.IsFinite(image.Rates.Span[pixel]);
            offsets[pixel] = usable ? noise.ReadVariance : double.NaN;
            usualPixels += usable ? 1 : 0;
        }
    }

    /// <summary>The flux, its error and the sky of an image, in e-/s; NaN if the fit fails.</summary>
    public (double Flux, double FluxError, double Sky) Fit(ReadOnlySpan<double> rates, ReadOnlySpan<double> shares)
    {
        for (var pixel = 0; pixel < counts.Length; pixel++)
        {
            counts[pixel] = (rates[pixel] * noise.LiveSeconds) + offsets[pixel];
        }

        return InRates(JointFit.Solve(counts, shares, estimator, noise.ReadVariance));
    }

    /// <summary>Fits a frame into one row of a curve, and says whether that worked.</summary>
    public bool Fit(ReadOnlySpan<float> frame, ReadOnlySpan<double> shares, CurveBuilder curve, int row)
    {
        ToCounts(frame);
        var fit = JointFit.Solve(Processor.Width, counts, shares, estimator, noise.ReadVariance, last);
        last = (fit.Flux, fit.Background);
        (curve.Flux[row], curve.FluxError[row], curve.Sky[row]) = InRates(fit);
        curve.SkyError[row] = Math.Sqrt(fit.BackgroundVariance) / noise.LiveSeconds;
        curve.ReducedChiSquare[row] = fit.PixelCount > 2 ? fit.ChiSquare / (fit.PixelCount - 2) : double.NaN;
        curve.Flags[row] = (fit.Status == FitStatus.Converged ? FitFlags.None : FitFlags.FitFailed)
            | (fit.PixelCount < usualPixels ? FitFlags.MissingPixels : FitFlags.None);
        return fit.Status == FitStatus.Converged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Flux, double FluxError, double Sky) InRates(in JointEstimate fit) =>
        (fit.Flux / noise.LiveSeconds, Math.Sqrt(fit.FluxVariance) / noise.LiveSeconds, (fit.Background - noise.ReadVariance) / noise.LiveSeconds);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ToCounts(ReadOnlySpan<float> frame)
    {
        var from = MemoryMarshal.Cast<float, Vector<float>>(frame);
        var added = MemoryMarshal.Cast<double, Vector<double>>(offsets.AsSpan());
        var to = MemoryMarshal.Cast<double, Vector<double>>(counts.AsSpan());
        var seconds = noise.LiveSeconds;
        for (var i = 0; i < from.Length; i++)
        {
            to[2 * i] = (Vector.WidenLower(from[i]) * seconds) + added[2 * i];
            to[(2 * i) + 1] = (Vector.WidenUpper(from[i]) * seconds) + added[(2 * i) + 1];
        }

        for (var pixel = from.Length * Vector<float>.Count; pixel < frame.Length; pixel++)
        {
            counts[pixel] = (frame[pixel] * seconds) + offsets[pixel];
        }
    }
}
