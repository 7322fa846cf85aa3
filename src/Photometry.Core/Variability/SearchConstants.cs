namespace Photometry.Core.Variability;

/// <summary>The tuning constants of the search for variable sources.</summary>
internal static class SearchConstants
{
    /// <summary>The least contrast of a source. Drift, jitter and scattered light reach about 3.</summary>
    public const double LeastContrast = 5;

    /// <summary>The same in the slow band, where the instrument has a dozen patterns and some sum of them may be like a star.</summary>
    public const double LeastSlowContrast = 12;

    /// <summary>How many times that a source off the stamp needs. Its wing alone cannot tell its variation from its motion.</summary>
    public const double OffStampFactor = 3;

    /// <summary>Above this contrast, a source's variation times a drift of 0.2 pixels shows above the noise.</summary>
    public const double StrongContrast = 30;

    /// <summary>The least contrast at a node of the half-pixel grid for its position to be refined. The grid's coarseness costs a factor of 2.</summary>
    public const double LeastGridContrast = 2;

    /// <summary>Pixels. Further off the stamp, a star's wing looks like a gradient of scattered light.</summary>
    public const double FurthestOffStamp = 1.5;

    /// <summary>Pixels. Two sources nearer than this have one light curve between them.</summary>
    public const double LeastSeparation = 0.7;

    /// <summary>Frames. Fewer say too little of a covariance.</summary>
    public const int LeastFrames = 24;

    /// <summary>Frames. A longer series is searched in its bins, which keep a flare's light and cost an eighth as much.</summary>
    public const int MostFrames = 2600;
}
