namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>TESS magnitudes from Gaia's, as the TIC derives them (Stassun et al. 2019, AJ 158, 138, equations 1 and 2).</summary>
internal static class GaiaPhotometry
{
    /// <summary>Without a colour between −1 and 6 the estimate is that of a typical star, and may be off by 0.6 magnitudes.</summary>
    public static double TessMagnitude(double g, double? bpMinusRp) => bpMinusRp is { } c and > -1 and < 6
        ? g + (((((-0.00522555 * c) + 0.0891337) * c) - 0.633923) * c) + 0.0324473
        : g - 0.430;
}
