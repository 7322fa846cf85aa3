namespace Pipeline.Stages.Settings;

/// <summary>How the photometric aperture is chosen.</summary>
internal enum ApertureChoice
{
    /// <summary>The mission's where the file has one, else for signal to noise.</summary>
    Auto,

    /// <summary>The mission's; a file without one is refused.</summary>
    Spoc,

    /// <summary>For the best signal to noise.</summary>
    Snr,

    /// <summary>The pixels whose centres lie within a radius of the target.</summary>
    Radius,

    /// <summary>The pixels that the user has marked.</summary>
    Mask,
}

/// <summary>Where aperture photometry takes its sky from.</summary>
internal enum AnnulusChoice
{
    /// <summary>An annulus clear of other stars, or the outer ring of a small stamp.</summary>
    Auto,

    /// <summary>The mission's FLUX_BKG; a file without it is refused.</summary>
    Spoc,

    /// <summary>The pixels whose centres lie between two radii of the target.</summary>
    Radii,
}

/// <summary>The pixels of aperture photometry: --aperture auto|spoc|snr|RADIUS|MASK and --annulus auto|spoc|INNER:OUTER.</summary>
internal sealed record ApertureSettings
{
    public ApertureChoice Aperture { get; init; }

    /// <summary>In pixels; used with <see cref="ApertureChoice.Radius"/>.</summary>
    public double Radius { get; init; }

    /// <summary>Used with <see cref="ApertureChoice.Mask"/>.</summary>
    public PixelMask? Mask { get; init; }

    public AnnulusChoice Annulus { get; init; }

    /// <summary>In pixels; used with <see cref="AnnulusChoice.Radii"/>.</summary>
    public double InnerRadius { get; init; }

    /// <summary>In pixels; used with <see cref="AnnulusChoice.Radii"/>.</summary>
    public double OuterRadius { get; init; }
}
