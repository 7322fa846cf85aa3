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

    /// <summary>TDB − UTC, in seconds. No leap second has been added since before the launch.</summary>
    public const double SecondsAheadOfUtc = 69.184;

    /// <summary>Whether TESS can have observed at a time: from its launch in 2018 to the 2060s.</summary>
    public static bool IsInEra(double days) => days is > 1227 and < 20_000;
}
