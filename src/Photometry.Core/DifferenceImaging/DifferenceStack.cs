using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Photometry.Core.Statistics;

namespace Photometry.Core.DifferenceImaging;

/// <summary>The pixels of which difference images are made.</summary>
/// <param name="Cube">The frames.</param>
/// <param name="Median">Each pixel's usual rate, e-/s; NaN leaves it out.</param>
/// <param name="Noise">That of one frame.</param>
/// <param name="Prf">The shape of a source.</param>
internal sealed record DifferencePixels(PixelCube Cube, double[] Median, DetectorNoise Noise, IPixelResponse Prf)
{
    /// <summary>A star whose changes, of any size, count as noise.</summary>
    public StampPosition? Free { get; init; }

    /// <summary>A source of unit flux.</summary>
    public double[] Render(StampPosition position)
    {
        var shares = new double[Cube.Shape.PixelCount];
        Prf.Render(Cube.Shape, position, shares);
        return shares;
    }
}

/// <summary>The difference images of a signal's events, their mean, and the noise that the control windows show (as in Bryson et al. 2013).</summary>
internal sealed class DifferenceStack
{
    // The PRF is allowed to be wrong by these shares of a pixel's own signal and of the brightest pixel's.
    private const double PixelPrfError = 0.05;
    private const double PeakPrfError = 0.005;

    private readonly double[] inverseSigma;

    /// <param name="windows">They have at least one event.</param>
    /// <param name="pixels">Their frames.</param>
    public DifferenceStack(TransitWindows windows, DifferencePixels pixels)
    {
        (Windows, Pixels) = (windows, pixels);
        Events = [.. windows.Events.Select(window => window.Difference(pixels.Cube))];
        Controls = [.. windows.Controls.Select(window => window.Difference(pixels.Cube))];
        Mean = new double[Shape.PixelCount];
        for (var i = 0; i < Events.Length; i++)
        {
            Elementwise.AddScaled(Events[i], windows.Weight(i), Mean);
        }

        var anyMissing = new double[Mean.Length];
        Elementwise.Add(Mean, pixels.Median, anyMissing);
        for (var i = 0; i < Controls.Length; i++)
        {
            Elementwise.Scale(Controls[i], windows.ControlScale(i), Controls[i]);
            Elementwise.Add(anyMissing, Controls[i], anyMissing);
        }

        Image = new double[Mean.Length];
        for (var pixel = 0; pixel < Mean.Length; pixel++)
        {
            Image[pixel] = double.IsFinite(anyMissing[pixel]) ? Mean[pixel] : double.NaN;
        }

        var peak = Robust.Quantile(Image, 1);
        inverseSigma = new double[Mean.Length];
        for (var pixel = 0; pixel < Mean.Length; pixel++)
        {
            if (double.IsFinite(Image[pixel]))
            {
                var prfError = double.Hypot(PixelPrfError * Mean[pixel], PeakPrfError * peak);
                inverseSigma[pixel] = 1 / Math.Sqrt((windows.Variance * pixels.Noise.RateVariance(pixels.Median[pixel])) + (prfError * prfError));
                continue;
            }

            foreach (var image in Events.Concat(Controls).Append(Mean))
            {
                image[pixel] = 0;
            }
        }
    }

    public TransitWindows Windows { get; }

    public DifferencePixels Pixels { get; }

    public StampShape Shape => Pixels.Cube.Shape;

    /// <summary>Out of transit less in transit, e-/s; NaN for a pixel that is left out.</summary>
    public double[] Image { get; }

    /// <summary>The same with 0 for such a pixel, as are all the images below.</summary>
    public double[] Mean { get; }

    public double[][] Events { get; }

    /// <summary>Scaled to be as noisy as the mean.</summary>
    public double[][] Controls { get; }

    /// <summary>That of the mean.</summary>
    public DifferenceNoise Noise => field ??= NoiseOf(Controls);

    /// <summary>The noise of a window of variance 1 at a usual time, which rare events among the controls do not raise. No pixel may be missing.</summary>
    public static DifferenceNoise TypicalNoise(IReadOnlyList<TransitWindow> controls, DifferencePixels pixels)
    {
        var inverseSigma = Array.ConvertAll(pixels.Median, rate => double.IsFinite(rate) ? 1 / Math.Sqrt(pixels.Noise.RateVariance(rate)) : 0);
        return new(pixels, inverseSigma, [.. controls.Select(Scaled)], ignoreOutliers: true);

        double[] Scaled(TransitWindow window)
        {
            var image = window.Difference(pixels.Cube);
            Elementwise.Scale(image, 1 / Math.Sqrt(window.Variance), image);
            return image;
        }
    }

    public DifferenceNoise NoiseOf(IReadOnlyList<double[]> controls) => new(Pixels, inverseSigma, controls, ignoreOutliers: false);

    public double[] WhitePrf(StampPosition position) => Noise.Whiten(Pixels.Render(position));
}
