using System.Diagnostics.CodeAnalysis;

namespace Pipeline.Stages.Cadences;

/// <summary>The bits of the FIT_FLAGS column. They are part of the output format: never renumber one.</summary>
[Flags]
[SuppressMessage("Naming", "CA1711", Justification = "It is named after its column.")]
public enum FitFlags
{
    /// <summary>Nothing to note.</summary>
    None = 0,

    /// <summary>Excluded: QUALITY has a bit of the mask.</summary>
    QualityMasked = 1,

    /// <summary>Excluded: TIME is not a number.</summary>
    InvalidTime = 2,

    /// <summary>Excluded: every pixel is zero or NaN.</summary>
    EmptyFrame = 4,

    /// <summary>The fit failed, so the flux is NaN.</summary>
    FitFailed = 8,

    /// <summary>Pixels that other cadences have are NaN here, and were left out.</summary>
    MissingPixels = 16,

    /// <summary>A cosmic ray or hot pixel was left out of the fit.</summary>
    PixelRejected = 32,

    /// <summary>The sky is far above its usual level.</summary>
    ScatteredLight = 64,

    /// <summary>The model describes this frame much worse than the others.</summary>
    PoorFit = 128,

    /// <summary>The star is saturated here. If it is marked saturated as a whole, the flux is an aperture sum over its bleed trail.</summary>
    Saturated = 256,

    /// <summary>Inside a masked transit, and so left out of the trend.</summary>
    InTransit = 512,

    /// <summary>No usable trend here, so the detrended flux is NaN.</summary>
    NoTrend = 1024,

    /// <summary>The correction of systematics is large or unsure here.</summary>
    LargeCorrection = 2048,

    /// <summary>A source in the stamp is far brighter than usual. The cadence does not affect the fit of any outside the outburst.</summary>
    Outburst = 4096,
}
