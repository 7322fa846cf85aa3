namespace Pipeline.Stages.Comparison.Scatter;

/// <summary>One curve of the scatter table, with one entry for each row of the file.</summary>
/// <param name="Name">Its name in the table.</param>
/// <param name="Flux">Reduced, not scaled.</param>
/// <param name="FlatFlux">Divided by its trend.</param>
/// <param name="Scale">Multiplies the reduced flux in the table.</param>
/// <param name="IsReference">Whether ratios are taken against it.</param>
internal sealed record ScatterCurve(string Name, ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FlatFlux, double Scale = 1, bool IsReference = false)
{
    /// <summary>How much of the flux is the target's: the curve's response to the target times the target's mean flux. NaN if unknown.</summary>
    public double TargetLight { get; init; } = double.NaN;
}
