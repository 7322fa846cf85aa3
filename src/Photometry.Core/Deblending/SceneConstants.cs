namespace Photometry.Core.Deblending;

/// <summary>The tuning constants of the fit to the stacked image. Sizes of the PRF's error are in units of <see cref="PrfError"/>.</summary>
internal static class SceneConstants
{
    /// <summary>Pixels. No star that is found in the image comes nearer to the target: it could not be told from the target's own light.</summary>
    public const double LeastSeparation = 1;

    /// <summary>Pixels: the furthest that the WCS can be wrong. Beyond it the target would be sliding onto another star.</summary>
    public const double MaxOffset = 0.6;

    /// <summary>Pixels: the WCS is usually right to this much.</summary>
    public const double UsualOffset = 0.06;

    /// <summary>Now and then it is not, so the offset's prior is Student's t with this many degrees of freedom.</summary>
    public const double OffsetDegrees = 3;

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

    /// <summary>The size of the mission PRF's error, as stars in clear fields show it.</summary>
    public const double UsualPrfError = 0.12;

    /// <summary>The size that the mean flux's error allows for where the PRF cannot be tested: about a third of the way to a distant node.</summary>
    public const double UntestedPrfError = 0.4;

    /// <summary>The target's brightest pixel over the confusion noise, from which the PRF is tested. Below it faint stars pass for the PRF's error.</summary>
    public const double LeastContrast = 400;

    /// <summary>The same ratio, from which a target in a crowd has its PRF corrected if it has <see cref="NotableFragments"/>.</summary>
    public const double LeastContrastInCrowd = 40;

    /// <summary>The share of the target's light in its fragments that shows a badly wrong PRF.</summary>
    public const double NotableFragments = 0.08;

    /// <summary>Pixels: how far from a star a PRF that is wrong by a tenth leaves fragments.</summary>
    public const double FragmentReach = 1.8;

    /// <summary>The most of the star's flux that such a fragment holds.</summary>
    public const double LargestFragment = 0.25;

    /// <summary>The fall in χ² at which a close companion is as likely as a badly wrong PRF. Set on simulated crowds.</summary>
    public const double CompanionPenalty = 15;

    /// <summary>The spread of unresolved stars' light over that of the residuals, from which the fitted stars have taken its smooth part. Set on simulated crowds.</summary>
    public const double UnresolvedOverResidual = 2;
}
