namespace Pipeline.Stages.Comparison.Verdicts;

/// <summary>What a batch's verdict needs of one target. A figure that it lacks is NaN.</summary>
/// <param name="Name">Its name in the output folder.</param>
/// <param name="Magnitude">The TESS magnitude in its file, or else that of its fitted flux.</param>
/// <param name="Verdict">Its own verdict.</param>
/// <param name="DepthRatio">As in <see cref="ReferenceComparison"/>.</param>
/// <param name="FluxRatio">As in <see cref="ReferenceComparison"/>.</param>
internal sealed record ComparedStar(string Name, double Magnitude, StarVerdict Verdict, double DepthRatio, double FluxRatio)
{
    /// <summary>The same for every result of one star.</summary>
    public string Star { get; init; } = Name;
}
