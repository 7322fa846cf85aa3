namespace Photometry.Core.FrameFitting;

/// <summary>The tuning constants of the fit to each cadence.</summary>
internal static class SeriesConstants
{
    /// <summary>Frames in a bin, usually. Fewer would put more of a frame's own noise in its reference, and more would blur scattered light's ramps.</summary>
    public const int FramesPerBin = 8;

    /// <summary>Frames. A shorter series would give too few bins to estimate priors from.</summary>
    public const int LeastToBin = 64;

    /// <summary>The fall in χ² for which a pixel is left out of a frame: 4.75 σ, which noise gives one frame in 4,000.</summary>
    public const double LeastPixelGain = 4.75 * 4.75;

    /// <summary>The fall in χ² for which a term is freed of its prior in a frame: 4 σ. A needless freeing costs little noise.</summary>
    public const double LeastTermGain = 4 * 4;

    /// <summary>The share of itself by which a change in the stars may be drawn wrong. Else a flare's brightest pixel would pass for a cosmic ray.</summary>
    public const double ShapeError = 0.5;

    /// <summary>The share of the target's whole change by which any pixel may be drawn wrong, for the same reason.</summary>
    public const double WingError = 0.04;

    /// <summary>The light of the stars that are too faint to fit, as a share of the sky. The templates' errors in bins grow with it.</summary>
    public const double UnfittedShare = 0.1;

    /// <summary>Pixels. On real frames a smaller jitter is as much blur as shift, and says nothing of the templates.</summary>
    public const double LeastJitter = 0.005;

    /// <summary>The mean square shift up to which a calibration on jitter holds, over the jitter's own.</summary>
    public const double CalibrationRange = 6;
}
