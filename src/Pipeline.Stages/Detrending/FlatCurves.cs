namespace Pipeline.Stages.Detrending;

/// <summary>Our curves divided by their trends, so near 1. NaN where there is no flux or no trend.</summary>
internal sealed record FlatCurves(ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FluxError, ReadOnlyMemory<double> ApertureFlux);
