namespace Photometry.Core.Fields;

/// <summary>Measures how well a catalogue's magnitudes give the fluxes, leaving its wrong ones out.</summary>
internal static class MagnitudeScatter
{
    /// <summary>The scatter, as a share of the flux, that the evidence favours (MacKay 1992), with its prior as so many more stars.</summary>
    public static double Of(FieldSource[] stars, FieldCalibration calibration)
    {
        var trusts = Array.ConvertAll(stars, star => 1 / (1 + Math.Exp(star.LogOddsOfWrong(calibration))));
        var variance = calibration.MagnitudeSpread * calibration.MagnitudeSpread;
        for (var step = 0; step < 8; step++)
        {
            var count = FieldConstants.MagnitudeSpreadWeight;
            var squares = count * FieldConstants.MagnitudeSpread * FieldConstants.MagnitudeSpread;
            foreach (var (star, trust) in stars.Zip(trusts))
            {
                if (star.NominalFlux * calibration.FluxRatio is { } expected)
                {
                    var weight = variance / (variance + (star.PixelError * star.PixelError / (expected * expected)));
                    var miss = weight * ((star.PixelFlux / expected) - 1);
                    squares += trust * miss * miss;
                    count += trust * weight;
                }
            }

            variance = squares / count;
        }

        return Math.Sqrt(variance);
    }
}
