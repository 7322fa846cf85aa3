namespace Pipeline.Stages.Fitting;

/// <summary>The diagnostics of a fit. A figure that the model does not give is NaN.</summary>
internal sealed record FitDiagnostics
{
    /// <summary>The star is saturated, and its flux is an aperture sum.</summary>
    public bool Saturated { get; init; }

    /// <summary>The target cannot be told from a neighbour.</summary>
    public bool Blended { get; init; }

    /// <summary>The target's fraction of the starlight under its own profile; 1 for a star alone.</summary>
    public double Crowding { get; init; } = double.NaN;

    /// <summary>The distance to the nearest fitted neighbour, in pixels.</summary>
    public double NearestDistance { get; init; } = double.NaN;

    /// <summary>That neighbour's flux over the target's.</summary>
    public double NearestFluxRatio { get; init; } = double.NaN;

    /// <summary>Summed absolute residual of the median image over its summed starlight, near the target.</summary>
    public double ImageMisfit { get; init; } = double.NaN;

    /// <summary>What decided the target's mean flux.</summary>
    public MeanFluxSource MeanFluxSource { get; init; }

    /// <summary>The TESS magnitude of the target's row in the catalogue.</summary>
    public double CatalogMagnitude { get; init; } = double.NaN;

    /// <summary>The distance from the target to the centre of the variation in its curve, in pixels; NaN if too little varies to tell.</summary>
    public double VariationOffset { get; init; } = double.NaN;

    /// <summary>The Cramér-Rao bound on one cadence's flux, e-/s: with the sky unknown in the isolated model, and known in the scene.</summary>
    public double NoiseBound { get; init; } = double.NaN;
}
