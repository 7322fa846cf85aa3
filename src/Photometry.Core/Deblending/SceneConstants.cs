namespace Photometry.Core.Deblending;

/// <summary>The tuning constants of the fit to the stacked image.</summary>
internal static class SceneConstants
{
    /// <summary>Pixels. No star that is found in the image comes nearer to the target: it could not be told from the target's own light.</summary>
    public const double LeastSeparation = 1;

    /// <summary>Pixels: the furthest that the WCS can be wrong. Beyond it the target would be sliding onto another star.</summary>
    public const double MaxOffset = 0.6;

    /// <summary>Pixels. The prior starts as wide as for this offset, so that a true one is found before false companions explain it.</summary>
    public const double FirstOffset = 0.2;

    /// <summary>The prior's width for a flux that comes from a catalogue, as a share of it. Faint neighbours' magnitudes are often poor.</summary>
    public const double MagnitudeSpread = 0.25;

    /// <summary>The prior's width for the sky's slope, as a share of the sky a pixel: that of scattered light.</summary>
    public const double SlopeShare = 0.004;

    /// <summary>Pixels. A star further off the stamp is only a slope in the sky.</summary>
    public const double FurthestOffStamp = 3;

    /// <summary>The share of its starlight by which a pixel's model may be wrong: the mission's own figure for its PRF.</summary>
    public const double PrfAllowance = 0.03;

    /// <summary>Standard deviations. So faint a detection may be a clump of fainter stars, but it moves with the pointing as they do.</summary>
    public const double LeastSignificance = 2;

    /// <summary>Pixels: how far from a star a PRF that is wrong by a tenth leaves fragments, which are detected as stars.</summary>
    public const double FragmentReach = 1.8;

    /// <summary>The most of the star's flux that such a fragment holds.</summary>
    public const double LargestFragment = 0.25;

    /// <summary>Pixels: the WCS's offset on each axis. It is usually this small, but now and then it is not.</summary>
    public static readonly StudentPrior OffsetPrior = new(0.06, 3);
}
