using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Estimation;
using Photometry.Core.Imaging;
using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting.Isolated;

/// <summary>Fits flux and sky to one frame after another, in e-/s.</summary>
internal sealed class FrameFitter
{
    // The rows of the images. The first is 0 for a pixel to use, and NaN for one to leave out and for the padding.
    private const int Usable = 0;
    private const int Rates = 1;
    private const int Present = 2;

    private readonly DetectorNoise noise;
    private readonly JointEstimator estimator;
    private readonly SingleMatrix images;
    private readonly double readRate;
    private readonly int usualPixels;
    private (double Flux, double Sky) last = (double.NaN, double.NaN);

    public FrameFitter(StarImage image, JointEstimator estimator)
    {
        noise = image.Noise;
        readRate = noise.ReadVariance / noise.LiveSeconds;
        this.estimator = estimator;
        images = new(3, image.Rates.Length);
        for (var pixel = 0; pixel < images.Stride; pixel++)
        {
            var usable = pixel < image.Rates.Length && double.IsFinite(image.Rates.Span[pixel]);
            images[Usable][pixel] = usable ? 0 : float.NaN;
            usualPixels += usable ? 1 : 0;
        }
    }

    /// <summary>The flux, its error and the sky of an image, in e-/s; NaN if the fit fails.</summary>
    public (double Flux, double FluxError, double Sky) Fit(ReadOnlySpan<double> rates, ReadOnlySpan<double> shares)
    {
        var counts = new double[rates.Length];
        for (var pixel = 0; pixel < counts.Length; pixel++)
        {
            counts[pixel] = noise.Counts(rates[pixel]) + images[Usable][pixel];
        }

        var fit = JointFit.Solve(counts, shares, estimator, noise.ReadVariance);
        return (fit.Flux / noise.LiveSeconds, Math.Sqrt(fit.FluxVariance) / noise.LiveSeconds, (fit.Background / noise.LiveSeconds) - readRate);
    }

    /// <summary>Fits one row of a cube into that row of a curve, and says whether that worked.</summary>
    /// <param name="cube">The frames.</param>
    /// <param name="row">The frame's place in both.</param>
    /// <param name="shares">The PRF, padded as a row of a <see cref="SingleMatrix"/>.</param>
    /// <param name="curve">Receives the fit.</param>
    public bool Fit(PixelCube cube, int row, ReadOnlySpan<float> shares, CurveBuilder curve)
    {
        cube.PrefetchAfter(row);
        var rates = images[Rates];
        Elementwise.Add(cube.PaddedFrame(row), images[Usable], rates);
        var pixels = new JointPixels<float>(rates, images[Present], shares) { Scale = noise.LiveSeconds, Offset = readRate };
        var fit = JointKernel<float>.Solve(pixels, estimator, noise.ReadVariance, last);
        last = (fit.Flux, fit.Background);
        (curve.Flux[row], curve.FluxError[row]) = (fit.Flux, Math.Sqrt(fit.FluxVariance));
        (curve.Sky[row], curve.SkyError[row]) = (fit.Background, Math.Sqrt(fit.BackgroundVariance));
        curve.ReducedChiSquare[row] = fit.PixelCount > 2 ? fit.ChiSquare / (fit.PixelCount - 2) : double.NaN;
        curve.Flags[row] = (fit.Status == FitStatus.Converged ? FitFlags.None : FitFlags.FitFailed)
            | (fit.PixelCount < usualPixels ? FitFlags.MissingPixels : FitFlags.None);
        return fit.Status == FitStatus.Converged;
    }
}
