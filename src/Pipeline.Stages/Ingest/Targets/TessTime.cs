namespace Pipeline.Stages.Ingest.Targets;

/// <summary>The mission's clock, which counts days.</summary>
internal static class TessTime
{
    /// <summary>The barycentric Julian date at which it reads zero.</summary>
    public const int Zero = 2_457_000;

    /// <summary>A time above this is a whole Julian date.</summary>
    public const double LeastJulianDate = 2_400_000;

    /// <summary>A time further from zero than this, over a century, is on another clock: most often a modified Julian date.</summary>
    public const double Reach = 40_000;
}
