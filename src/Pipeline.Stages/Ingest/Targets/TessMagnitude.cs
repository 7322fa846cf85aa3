namespace Pipeline.Stages.Ingest.Targets;

/// <summary>TESS magnitudes, on the nominal zero point of 15,000 e-/s at T = 10. Real stars differ by about 10%.</summary>
internal static class TessMagnitude
{
    private const double ZeroPoint = 20.44;

    /// <summary>The total flux, in e-/s.</summary>
    public static double ToRate(double magnitude) => Math.Pow(10, -0.4 * (magnitude - ZeroPoint));

    /// <summary>The magnitude of a total flux in e-/s; NaN unless the flux is positive.</summary>
    public static double FromRate(double rate) => rate > 0 ? ZeroPoint - (2.5 * Math.Log10(rate)) : double.NaN;
}
