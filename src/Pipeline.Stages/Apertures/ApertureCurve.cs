namespace Pipeline.Stages.Apertures;

/// <summary>Aperture photometry: sky from an annulus, then a sum over an aperture.</summary>
/// <param name="Flux">The sum less the sky, e-/s, not corrected for light outside the aperture. NaN on excluded rows.</param>
/// <param name="FluxError">In e-/s, with the sky estimate's own error.</param>
/// <param name="Sky">In e-/s a pixel.</param>
/// <param name="InAperture">For each pixel, whether it is summed.</param>
/// <param name="InAnnulus">For each pixel, whether it gives the sky.</param>
internal sealed record ApertureCurve(
    ReadOnlyMemory<double> Flux,
    ReadOnlyMemory<double> FluxError,
    ReadOnlyMemory<double> Sky,
    ReadOnlyMemory<bool> InAperture,
    ReadOnlyMemory<bool> InAnnulus)
{
    public ApertureFactors Factors { get; init; } = ApertureFactors.Unknown;
}
