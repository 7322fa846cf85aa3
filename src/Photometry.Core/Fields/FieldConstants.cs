namespace Photometry.Core.Fields;

/// <summary>The priors of the fit to a field's stacked image. They decide a small stamp, and the stars outweigh them in a large field.</summary>
internal static class FieldConstants
{
    /// <summary>Pixels: the side of a patch's core. With <see cref="Margin"/>, it gives about the least work for each pixel.</summary>
    public const int CoreSide = 8;

    /// <summary>Pixels around a core. They hold 95% of the light of a star at its edge.</summary>
    public const int Margin = 3;

    /// <summary>The relative width of the prior on the magnitudes' zero point. With <see cref="MagnitudeSpread"/>, it makes a lone star's 15%.</summary>
    public const double ZeroPointSpread = 0.1;

    /// <summary>The scatter of fluxes about their magnitudes, until the stars show another: the catalogue's errors, colours and variation.</summary>
    public const double MagnitudeSpread = 0.11;

    /// <summary>The number of well-measured stars that weigh as much as that guess.</summary>
    public const double MagnitudeSpreadWeight = 3;

    /// <summary>The share of a catalogue's rows whose flux is wrong by as much as itself: duplicates, artefacts and large variables.</summary>
    public const double WrongShare = 0.02;

    /// <summary>Pixels: how far the WCS is usually off for the whole field.</summary>
    public const double UsualOffset = 0.06;

    /// <summary>Pixels: the width of the prior on each of its linear and quadratic terms, 50 pixels from the centre.</summary>
    public const double UsualDistortion = 0.1;

    /// <summary>Pixels: how far one listed star is usually off, beyond the field's offset.</summary>
    public const double UsualDisplacement = 0.015;

    /// <summary>Pixels: how far a star that no catalogue lists may move in one round.</summary>
    public const double UnlistedStep = 0.25;

    /// <summary>Pixels. A star that is found this near to a listed one is that star, with a wrong magnitude.</summary>
    public const double SameStar = 0.3;

    /// <summary>Standard deviations, confusion included, at which a star is added. It may be a clump of fainter stars, but it moves as they do.</summary>
    public const double LeastSignificance = 3.2;

    /// <summary>The share of its starlight by which a pixel's model may be wrong once the PRF is corrected: each pixel's own response.</summary>
    public const double Allowance = 0.02;

    /// <summary>The share of the sky by which pixels, and also whole columns, differ in sensitivity.</summary>
    public const double SkyAllowance = 0.004;

    /// <summary>The share of its flux by which a star's faint wings may be wrong in a pixel.</summary>
    public const double WingAllowance = 1e-4;

    /// <summary>The share of every star's flux that the far wings, which no crowded image can measure, leave in doubt.</summary>
    public const double WingFluxError = 0.01;
}
