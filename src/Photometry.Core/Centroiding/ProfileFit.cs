using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Statistics;

namespace Photometry.Core.Centroiding;

/// <summary>One star as fitted to a median image.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Form">The PRF's own parameters, where it has any.</param>
/// <param name="Flux">In e-/s.</param>
/// <param name="Sky">In e-/s per pixel.</param>
/// <param name="Misfit">The absolute residual over the starlight, each summed under the star's own profile; infinite without starlight.</param>
internal sealed record StarProfile(StampPosition Position, double[] Form, double Flux, double Sky, double Misfit);

/// <summary>
/// Fits a star's flux, sky, position and optionally its form to the pixels around it, by reweighted Gauss-Newton steps.
/// Other stars only add light, so a pixel far above the model loses its weight much sooner than one below it.
/// </summary>
internal static class ProfileFit
{
    private const double WindowRadius = 4;
    private const int Linear = 2;
    private const int MaxIterations = 40;
    private const double MaxStep = 0.2;
    private const double SettledStep = 2e-4;
    private const double DerivativeStep = 1e-3;

    // A PRF is wrong by a few per cent of each pixel, besides its error as a fraction of the peak.
    private const double PixelAllowance = 0.03;

    /// <param name="image">The image, with the place to start from.</param>
    /// <param name="prfOf">The PRF for a form. Each parameter starts at 0 and should be of order 1 at most.</param>
    /// <param name="formSize">The number of form parameters.</param>
    /// <param name="peakAllowance">How wrong the PRF may be in any pixel, as a fraction of its peak.</param>
    public static StarProfile Run(StarImage image, Func<double[], IPixelResponse> prfOf, int formSize, double peakAllowance)
    {
        var pixels = image.PixelsNear(image.Expected, WindowRadius);
        var (sky, scales) = Scales(image, pixels, peakAllowance);
        var rates = image.Rates.Span;

        // Flux, sky, the two offsets, then the form. The first step is for flux and sky alone, as flux starts at 0.
        var values = new double[Linear + 2 + formSize];
        values[1] = sky;
        var images = new double[values.Length][];
        for (var i = 0; i < images.Length; i++)
        {
            images[i] = new double[rates.Length];
        }

        var equations = new NormalEquations(values.Length);
        Span<double> derivatives = stackalloc double[values.Length], step = stackalloc double[values.Length];
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            Render(image, prfOf, values, images[0]);
            for (var i = Linear; i < values.Length; i++)
            {
                values[i] += DerivativeStep;
                Render(image, prfOf, values, images[i]);
                values[i] -= DerivativeStep;
            }

            equations.Clear();
            step.Clear();
            for (var p = 0; p < pixels.Length; p++)
            {
                var share = images[0][pixels[p]];
                var residual = rates[pixels[p]] - values[1] - (values[0] * share);
                var weight = (iteration == 0 ? 1 : RobustWeight(residual / scales[p])) / (scales[p] * scales[p]);
                for (var i = 0; i < values.Length; i++)
                {
                    derivatives[i] = i == 0 ? share : i == 1 ? 1 : values[0] * (images[i][pixels[p]] - share) / DerivativeStep;
                    step[i] += weight * residual * derivatives[i];
                }

                equations.Add(derivatives, weight);
            }

            if (Advance(equations, step, values) < SettledStep && iteration > 1)
            {
                break;
            }
        }

        Render(image, prfOf, values, images[0]);
        double misfit = 0, light = 0;
        foreach (var pixel in pixels)
        {
            var share = Math.Max(images[0][pixel], 0);
            misfit += share * Math.Abs(rates[pixel] - values[1] - (values[0] * share));
            light += share * values[0] * share;
        }

        return new(image.Expected.Offset(values[2], values[3]), values[4..], values[0], values[1], light > 0 ? misfit / light : double.PositiveInfinity);
    }

    private static void Render(StarImage image, Func<double[], IPixelResponse> prfOf, double[] values, double[] shares) =>
        prfOf(values[4..]).Render(image.Shape, image.Expected.Offset(values[2], values[3]), shares);

    // Cauchy's weight above the model and Huber's below.
    private static double RobustWeight(double sigmas) => sigmas > 0 ? 1 / (1 + (sigmas * sigmas / 4)) : 1 / Math.Max(1, -sigmas / 2);

    /// <summary>Takes one bounded step under a unit prior on offsets and form, and returns the size of the full step.</summary>
    private static double Advance(NormalEquations equations, Span<double> step, double[] values)
    {
        for (var i = Linear; i < values.Length; i++)
        {
            equations[i, i] += 1;
            step[i] -= values[i];
        }

        equations.Factor();
        equations.Solve(step);
        var size = 0.0;
        foreach (var change in step[Linear..])
        {
            size = Math.Max(size, Math.Abs(change));
        }

        for (var i = 0; i < values.Length && double.IsFinite(size); i++)
        {
            values[i] += step[i] * Math.Min(1, MaxStep / size);
        }

        return size;
    }

    /// <summary>A first estimate of the sky, and each pixel's expected scatter about the model, in e-/s.</summary>
    private static (double Sky, double[] Scales) Scales(StarImage image, int[] pixels, double peakAllowance)
    {
        var rates = image.Rates.Span;
        var scales = new double[pixels.Length];
        for (var p = 0; p < pixels.Length; p++)
        {
            scales[p] = rates[pixels[p]];
        }

        var sky = Robust.Quantile(scales, 0.2);
        var peak = 0.0;
        foreach (var pixel in image.PixelsNear(image.Expected, 1))
        {
            peak = Math.Max(peak, rates[pixel] - sky);
        }

        for (var p = 0; p < pixels.Length; p++)
        {
            var allowance = (PixelAllowance * Math.Max(scales[p] - sky, 0)) + (peakAllowance * peak);
            scales[p] = Math.Sqrt(image.Variance(pixels[p]) + (allowance * allowance));
        }

        return (sky, scales);
    }
}
