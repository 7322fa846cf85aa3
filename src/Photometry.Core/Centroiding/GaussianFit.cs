using Photometry.Core.Prf;

namespace Photometry.Core.Centroiding;

/// <summary>Measures a star's shape as a pixel-integrated elliptical Gaussian.</summary>
internal static class GaussianFit
{
    /// <summary>The usual width of a TESS star, in pixels, and the fit's starting point.</summary>
    public const double NominalFwhm = 1.88;

    private const double MaxMisfit = 0.3;

    // A width that changes by more than this factor is a blend's or a hot pixel's.
    private const double MaxStretch = 2.5;

    /// <summary>The Gaussian; null where the star is too faint or too crowded to give a shape.</summary>
    public static GaussianPrf? Of(StarImage image)
    {
        // The allowance is for the wings of a real star, which would otherwise pull the fit away from its core.
        var star = ProfileFit.Run(image, FromForm, formSize: 3, peakAllowance: 0.06);
        var plausible = star.Misfit < MaxMisfit
            && star.Position.DistanceTo(image.Expected) <= StarLocator.MaxOffset
            && Math.Max(Math.Abs(star.Form[0]), Math.Abs(star.Form[1])) < Math.Log(MaxStretch);
        return plausible ? FromForm(star.Form) : null;
    }

    private static GaussianPrf FromForm(double[] form)
    {
        const double Sigma = NominalFwhm / GaussianPrf.FwhmPerSigma;
        return new(Sigma * Math.Exp(form[0]), Sigma * Math.Exp(form[1]), 0.9 * Math.Tanh(form[2]));
    }
}
