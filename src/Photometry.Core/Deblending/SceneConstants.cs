namespace Photometry.Core.Deblending;

/// <summary>The tuning constants of the fit to the stacked image.</summary>
internal static class SceneConstants
{
    /// <summary>In units of <see cref="PrfError"/>: the mission PRF's error, as stars in clear fields show it.</summary>
    public const double UsualPrfError = 0.12;

    /// <summary>In the same units: what the mean flux's error allows for where the PRF cannot be tested. It is about a third of the way to a distant node.</summary>
    public const double UntestedPrfError = 0.4;

    /// <summary>The fall in χ² at which a close companion is as likely as a badly wrong PRF.</summary>
    public const double CompanionPenalty = 15;

    /// <summary>The spread of unresolved stars' light over that of the residuals, from which the fitted stars have taken its smooth part. Set on simulated crowds.</summary>
    public const double UnresolvedOverResidual = 2;
}
