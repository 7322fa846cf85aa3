namespace Photometry.Core.DifferenceImaging;

/// <summary>The tuning constants of the fit to each cadence.</summary>
internal static class SeriesConstants
{
    /// <summary>Frames in a bin, usually. Fewer would put more of a frame's own noise in its reference.</summary>
    public const int FramesPerBin = 8;

    /// <summary>Frames. A shorter series would give too few bins to estimate priors from.</summary>
    public const int LeastToBin = 64;
}
