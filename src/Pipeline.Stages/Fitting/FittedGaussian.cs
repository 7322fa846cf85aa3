using Photometry.Core.Centroiding;
using Photometry.Core.Prf;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting;

/// <summary>The PRF of --prf gaussian.</summary>
/// <param name="Prf">The Gaussian.</param>
/// <param name="Description">Its shape and where that came from, for the provenance.</param>
internal sealed record FittedGaussian(GaussianPrf Prf, string Description)
{
    public static GaussianPrf Nominal => GaussianPrf.FromFwhm(GaussianFit.NominalFwhm);

    public static Warned<FittedGaussian> Of(StarImage image)
    {
        if (GaussianFit.Of(image) is not { } prf)
        {
            var warning = WarningCode.PrfMismatch.Because(Invariant($"The star is too faint or crowded to give a Gaussian's shape, so a circular one of FWHM {GaussianFit.NominalFwhm} pixels was used. The mission's PRF (--prf DIR) would do better."));
            return new(new FittedGaussian(Nominal, Invariant($"Gaussian, not fitted: nominal FWHM {GaussianFit.NominalFwhm} px")), warning);
        }

        var (x, y) = (prf.SigmaX * GaussianPrf.FwhmPerSigma, prf.SigmaY * GaussianPrf.FwhmPerSigma);
        return new FittedGaussian(prf, Invariant($"Gaussian fitted to the star: FWHM {x:F3} x {y:F3} px, correlation {prf.Correlation:F3}"));
    }
}
