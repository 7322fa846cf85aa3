namespace Pipeline.Stages.Detrending;

/// <summary>Our curves divided by their trends, so near 1. NaN where there is no flux or no trend.</summary>
internal sealed record FlatCurves(ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FluxError, ReadOnlyMemory<double> ApertureFlux)
{
    /// <summary>Empty for a result that has no corrected curve.</summary>
    public ReadOnlyMemory<double> CorrectedFlux { get; init; }

    public ReadOnlyMemory<double> CorrectedFluxError { get; init; }
}
