namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>The names of our curves in the scatter table. Any other name there is a reference's.</summary>
internal static class CurveNames
{
    public const string Joint = "joint";
    public const string Aperture = "aperture";
    public const string Corrected = "corrected";

    public static bool IsOurs(string curve) => curve is Joint or Aperture or Corrected;

    /// <summary>The curve that we offer: the corrected one, or the joint fit where nothing was corrected.</summary>
    public static string Leading(IReadOnlyList<ScatterRow> table) => table.Any(row => row.Curve == Corrected) ? Corrected : Joint;
}
