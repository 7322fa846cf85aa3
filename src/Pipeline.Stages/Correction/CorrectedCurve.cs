namespace Pipeline.Stages.Correction;

/// <summary>The flux less the instrument's systematics. Each series has one entry for each input row, NaN where the flux is.</summary>
/// <param name="Flux">In e-/s.</param>
/// <param name="FluxError">One cadence's noise together with the correction's error against the cadences around, in e-/s.</param>
/// <param name="Scores">How well the correction did.</param>
internal sealed record CorrectedCurve(ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FluxError, CorrectionScores Scores)
{
    /// <summary>The standard error of the correction's slow part, in e-/s. Empty if the flux was left as it is, or was stored without it.</summary>
    public ReadOnlyMemory<double> SlowError { get; init; }
}

/// <summary>A correction in a few numbers. All are NaN if the flux was left as it is.</summary>
/// <param name="OverFitting">From 0 to 1, where 1 means that the correction added no noise at any frequency.</param>
/// <param name="UnderFitting">From 0 to 1, where 1 means that nothing of the instrument's series is left in the curve.</param>
/// <param name="Size">The root mean square of what was taken off, in e-/s.</param>
internal sealed record CorrectionScores(double OverFitting, double UnderFitting, double Size)
{
    public static CorrectionScores None { get; } = new(double.NaN, double.NaN, double.NaN);
}
