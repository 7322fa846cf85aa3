namespace Pipeline.Stages.Comparison;

/// <summary>A reference light curve set on our rows.</summary>
/// <param name="Author">Who made it.</param>
/// <param name="PairedBy">"cadence" or "time".</param>
/// <param name="JointScale">Multiplies our joint flux to reach the first series' mean flux; for the comparison only. NaN if ours is too near zero.</param>
/// <param name="ApertureScale">The same for our aperture flux.</param>
/// <param name="Series">The reference's curves; the first is the one that ratios are taken against.</param>
internal sealed record ReferenceComparison(
    string Author, string PairedBy, double JointScale, double ApertureScale, IReadOnlyList<PairedSeries> Series)
{
    /// <summary>The target's mean flux as we find it, over that which the first series implies; NaN unless that is in e-/s.</summary>
    public double FluxRatio { get; init; } = double.NaN;

    /// <summary>The relative size of the star's variation in our curve, over that in the reference's; NaN unless both show it clearly.</summary>
    public double DepthRatio { get; init; } = double.NaN;
}

/// <summary>A reference's curve with one entry for each of our rows, NaN where there is no pair.</summary>
/// <param name="Name">"pdcsap", "sap" and so on.</param>
/// <param name="Flux">In the reference's own unit.</param>
/// <param name="FlatFlux">Divided by its trend from our detrender.</param>
internal sealed record PairedSeries(string Name, ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FlatFlux);
