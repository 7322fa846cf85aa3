namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>The names of our curves in the scatter table. Any other name there is a reference's.</summary>
internal static class CurveNames
{
    public const string Joint = "joint";
    public const string Aperture = "aperture";
    public const string Corrected = "corrected";

    /// <summary>What messages call a curve. Stored tables keep "joint" for the fitted flux.</summary>
    public static string InWords(string curve) => curve == Joint ? "fitted" : curve;

    public static bool IsOurs(string curve) => curve is Joint or Aperture or Corrected;

    /// <summary>
    /// The reference's series that verdicts are against: its first, unless that is one that QLP has detrended with a short spline.
    /// Such a curve has lost the star's variation, and ours would be called noisy for keeping it.
    /// </summary>
    public static string? ComparedSeries(IEnumerable<string> curves) =>
        curves.FirstOrDefault(curve => !IsOurs(curve) && !IsDetrended(curve)) ?? curves.FirstOrDefault(curve => !IsOurs(curve));

    public static bool IsDetrended(string curve) => curve is "kspsap" or "det";

    /// <summary>Our main curve: the corrected one, or the joint fit where nothing was corrected.</summary>
    public static string Leading(IReadOnlyList<ScatterRow> table) => table.Any(row => row.Curve == Corrected) ? Corrected : Joint;
}
