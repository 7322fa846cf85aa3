namespace Photometry.Core.FrameFitting;

/// <summary>How a series' frames are seen to depart from their reference. Both vectors are padded.</summary>
/// <param name="WeightFactors">Each pixel's share of its photon-noise weight: less than 1 if it is noisier than that, and 0 to leave it out.</param>
/// <param name="Precisions">The inverse variance of each term's change; 0 for a free term, as the flux always is.</param>
internal sealed record FramePriors(ReadOnlyMemory<double> WeightFactors, ReadOnlyMemory<double> Precisions)
{
    /// <summary>The mean square of the stars' shift, in px².</summary>
    public double ShiftVariance => (1 / Precisions.Span[Term.ShiftX]) + (1 / Precisions.Span[Term.ShiftY]);
}
