namespace Photometry.Core.Deblending;

/// <summary>The target's flux in the stacked image, from the pixels alone, with an error that covers the PRF's and the stars too faint to fit.</summary>
/// <param name="Flux">In e-/s.</param>
/// <param name="Error">In e-/s.</param>
internal readonly record struct MeanFluxEstimate(double Flux, double Error)
{
    /// <summary>The sky under the target in the same fit, in e-/s a pixel; null where the scene has the only estimate.</summary>
    public double? Sky { get; init; }
}
