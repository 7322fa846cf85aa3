using Photometry.Core.Deblending;
using Photometry.Core.Geometry;

namespace Photometry.Core.Fields;

/// <summary>A star of a field, as fitted to the stacked image. Fluxes are in e-/s.</summary>
/// <param name="Position">Where its light is.</param>
/// <param name="Flux">By the pixels and its magnitude together.</param>
/// <param name="Listed">Its row in the catalogue; null for a star found in the pixels.</param>
internal sealed record FieldSource(StampPosition Position, double Flux, KnownStar? Listed = null)
{
    /// <summary>What its magnitude implies on the nominal zero point; null if it has none, or is far brighter than that.</summary>
    public double? NominalFlux { get; init; } = Listed?.Flux;

    /// <summary>The probability that its magnitude is one of the catalogue's wrong ones.</summary>
    public double Doubt { get; init; }

    /// <summary>By the pixels and the other stars' magnitudes, without its own.</summary>
    public double PixelFlux { get; init; }

    public double PixelError { get; init; } = double.PositiveInfinity;

    /// <summary>The mean and the width of the prior on its flux. One without a magnitude is left free.</summary>
    public (double Mean, double Width) FluxPrior(FieldCalibration calibration)
    {
        if (NominalFlux * calibration.FluxRatio is not { } expected)
        {
            return (0, (3 * Math.Abs(Flux)) + (5 * calibration.Confusion));
        }

        return (expected, expected / Math.Sqrt(((1 - Doubt) / (calibration.MagnitudeSpread * calibration.MagnitudeSpread)) + Doubt));
    }

    /// <summary>The same for its position on each axis. The width grows with a star's displacement, so that a misplaced one can follow its light.</summary>
    public (StampPosition Mean, double Width) PositionPrior(FieldCalibration calibration)
    {
        if (Listed is null)
        {
            return (Position, FieldConstants.UnlistedStep);
        }

        var place = calibration.Place(Listed.Position);
        return (place, double.Hypot(FieldConstants.UsualDisplacement, place.DistanceTo(Position) / 2));
    }

    /// <summary>The weight of the pixels in its flux, from 0 to 1. The rest is the prior's.</summary>
    public double PixelWeight(FieldCalibration calibration) => 1 / (1 + Math.Pow(PixelError / FluxPrior(calibration).Width, 2));

    /// <summary>The error of <see cref="Flux"/>, with those of the zero point and of the PRF.</summary>
    public double FluxError(FieldCalibration calibration)
    {
        var (mean, width) = FluxPrior(calibration);
        var weight = PixelWeight(calibration);
        var shared = ((1 - weight) * calibration.FluxRatioError * mean) + (weight * calibration.PrfFluxError * Math.Abs(Flux));
        return double.Hypot(double.Hypot(width * Math.Sqrt(1 - weight), shared), FieldConstants.WingFluxError * Flux);
    }

    /// <summary>The logarithm of the odds, by its <see cref="PixelFlux"/>, that its magnitude is wrong.</summary>
    public double LogOddsOfWrong(FieldCalibration calibration)
    {
        var prior = Math.Log(FieldConstants.WrongShare / (1 - FieldConstants.WrongShare));
        if (NominalFlux * calibration.FluxRatio is not { } expected || !double.IsFinite(PixelError))
        {
            return prior;
        }

        var (usual, wrong) = (double.Hypot(calibration.MagnitudeSpread * expected, PixelError), double.Hypot(expected, PixelError));
        return prior + Math.Log(usual / wrong) + (Math.Pow(PixelFlux - expected, 2) * ((1 / (usual * usual)) - (1 / (wrong * wrong))) / 2);
    }

    /// <summary>This star with its <see cref="Flux"/> worked out from its <see cref="PixelFlux"/> and its prior.</summary>
    public FieldSource Weighed(FieldCalibration calibration) =>
        this with { Flux = double.Lerp(FluxPrior(calibration).Mean, PixelFlux, PixelWeight(calibration)) };
}
