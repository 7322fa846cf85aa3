using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.PixelFiles;

/// <summary>Facts from the user, for files whose headers lack them. A sound header wins, except over the target's place and the flux's scale.</summary>
internal sealed record SuppliedFacts
{
    /// <summary>From --sector.</summary>
    public Sector? Sector { get; init; }

    /// <summary>From --camera and --ccd.</summary>
    public Detector? Detector { get; init; }

    /// <summary>From --ccd-position: where the target is on the CCD.</summary>
    public CcdPosition? OnCcd { get; init; }

    /// <summary>From --live-time: NREADOUT × INT_TIME, in seconds.</summary>
    public double? LiveSeconds { get; init; }

    /// <summary>From --read-noise: electrons for each read.</summary>
    public double? ReadNoise { get; init; }

    /// <summary>From --flux-scale: what FLUX is multiplied by to give e-/s, in place of its unit's answer.</summary>
    public double? FluxScale { get; init; }

    /// <summary>From --target-pixel: where the target is, in place of the WCS's answer.</summary>
    public StampPosition? Target { get; init; }
}
