namespace Photometry.Core.Deblending;

/// <summary>The priors of <see cref="MeanFluxModel"/> and its start. Levels are shares of the sky; sizes are those of <see cref="PrfError"/>.</summary>
internal static class MeanFluxConstants
{
    /// <summary>Pixels: the side of the square that is fitted. 11 gains a twentieth in accuracy, for twice the time.</summary>
    public const int Side = 9;

    /// <summary>The number of steps. It is fixed, so that no test of convergence can make the answer jump.</summary>
    public const int Steps = 12;

    /// <summary>The least size of the PRF's error that is allowed for. With less, faint stars explain the error, and its size is never learnt.</summary>
    public const double LeastPrfError = 0.4;

    /// <summary>The greatest size, and the first.</summary>
    public const double GreatestPrfError = 1.5, FirstPrfError = 0.6;

    /// <summary>The first level of the confusion, and of each unlisted star's flux: those of a crowd.</summary>
    public const double FirstLevel = 0.03;

    /// <summary>An unlisted star starts with this share of the flux that it would need alone. Several of them reach each pixel.</summary>
    public const double FirstShare = 0.1;

    /// <summary>Pixels: the first width of the WCS's offset, so that a true one is found before false companions explain it.</summary>
    public const double FirstOffset = 0.15;

    /// <summary>Pixels: how far off the square the unlisted stars start.</summary>
    public const double Margin = 2.5;

    /// <summary>Pixels: the width of the prior on an unlisted star's move in one step, and the limit of that move.</summary>
    public const double UsualMove = 0.25, LongestMove = 0.4;

    /// <summary>The degrees of freedom of an unlisted star's flux, whose scale is 0: most of them are not there.</summary>
    public const double UnlistedDegrees = 0.07;

    /// <summary>Stars are common up to this flux, in units of the confusion. Brighter ones grow rare in inverse proportion.</summary>
    public const double CommonFlux = 10;

    /// <summary>In the same units: the flux from which a star's part of the PRF's error counts, and that which the confusion itself accounts for.</summary>
    public const double BrightFlux = 3, UnresolvedFlux = 1;

    /// <summary>The share by which pixels differ in sensitivity.</summary>
    public const double FlatField = 0.003;

    /// <summary>s F over the confusion, from which the PRF is corrected; wholly at twice this. Below it, the correction is mostly faint stars' light.</summary>
    public const double LeastContrast = 350;

    /// <summary>The true error over that with all the variances taken as known. Set on simulated crowds.</summary>
    public const double ErrorFactor = 1.5;

    /// <summary>The share of its light that a PRF with an error of size 1 has in the wrong place beyond the square, where no fit can see it.</summary>
    public const double UnseenLight = 0.06;

    /// <summary>The size of the mission PRF's error, as stars in clear fields show it.</summary>
    public static readonly StudentPrior PrfErrorPrior = new(0.12, 4);

    /// <summary>The confusion's level in an empty field.</summary>
    public static readonly StudentPrior ConfusionPrior = new(0.001, 2);

    /// <summary>A catalogue's flux, or a pixel's own noise, in units of its usual error. The tails hold wrong magnitudes and hot pixels.</summary>
    public static readonly StudentPrior OutlierPrior = new(1, 4);
}
