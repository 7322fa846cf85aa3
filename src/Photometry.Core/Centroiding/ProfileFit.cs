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
/// Fits a star's flux, sky, position and optionally its form to the pixels around it, with a robust loss.
/// Other stars only add light, so a pixel far above the model loses its weight much sooner than one below it.
/// </summary>
internal static class ProfileFit
{
    private const double WindowRadius = 4;

    // A PRF is wrong by a few per cent of each pixel, besides its error as a fraction of the peak.
    private const double PixelAllowance = 0.03;

    /// <param name="image">The image, with the place to start from.</param>
    /// <param name="prfOf">The PRF for a form. Each parameter starts at 0 and should be of order 1 at most.</param>
    /// <param name="formSize">The number of form parameters.</param>
    /// <param name="peakAllowance">How wrong the PRF may be in any pixel, as a fraction of its peak.</param>
    public static StarProfile Run(StarImage image, Func<double[], IPixelResponse> prfOf, int formSize, double peakAllowance)
    {
        var pixels = image.PixelsNear(image.Expected, WindowRadius);
        var rates = Array.ConvertAll(pixels, pixel => image.Rates.Span[pixel]);
        var darkLevel = Robust.Quantile(rates, 0.2);
        var peak = image.PixelsNear(image.Expected, 1).Aggregate(0.0, (most, pixel) => Math.Max(most, image.Rates.Span[pixel] - darkLevel));

        // Each pixel's expected scatter about the model, in e-/s.
        var scales = Array.ConvertAll(pixels, pixel => double.Hypot(
            Math.Sqrt(image.Variance(pixel)), (PixelAllowance * Math.Max(image.Rates.Span[pixel] - darkLevel, 0)) + (peakAllowance * peak)));

        // The unknowns beside the position: the flux and the sky, each in units that about equal the peak; then the form.
        var skyUnit = Math.Max(peak, Robust.Median(scales));
        var fluxUnit = skyUnit / Robust.Quantile(Shares(image.Expected, new double[formSize]), 1);
        var fit = PointSourceFit.Locate(image.Expected, [1, 0, .. new double[formSize]], Residuals);

        var (flux, sky, form) = Star(fit.Others);
        var shares = Shares(fit.Position, form);
        double misfit = 0, light = 0;
        for (var p = 0; p < pixels.Length; p++)
        {
            var share = Math.Max(shares[p], 0);
            misfit += share * Math.Abs(rates[p] - sky - (flux * share));
            light += share * flux * share;
        }

        return new(fit.Position, form, flux, sky, light > 0 ? misfit / light : double.PositiveInfinity);

        (double Flux, double Sky, double[] Form) Star(double[] others) => (others[0] * fluxUnit, darkLevel + (others[1] * skyUnit), others[2..]);

        double[] Shares(StampPosition position, double[] form)
        {
            var all = new double[image.Shape.PixelCount];
            prfOf(form).Render(image.Shape, position, all);
            return Array.ConvertAll(pixels, pixel => all[pixel]);
        }

        // The offsets and the form have a prior of width 1.
        double[] Residuals(StampPosition position, double[] others)
        {
            var (flux, sky, form) = Star(others);
            var residuals = Shares(position, form);
            for (var p = 0; p < pixels.Length; p++)
            {
                residuals[p] = RootOfLoss((rates[p] - sky - (flux * residuals[p])) / scales[p]);
            }

            return [.. residuals, position.X - image.Expected.X, position.Y - image.Expected.Y, .. form];
        }
    }

    // Cauchy's loss above the model and Huber's below.
    private static double RootOfLoss(double sigmas) =>
        sigmas > 0 ? 2 * Math.Sqrt(double.LogP1(sigmas * sigmas / 4)) : sigmas > -2 ? sigmas : -2 * Math.Sqrt(-sigmas - 1);
}
