using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Index;

/// <summary>What the index shows of a target. A figure that it does not have is NaN.</summary>
/// <param name="Star">Its name in the output folder, and how its curves compare.</param>
/// <param name="Status">As in summary.csv.</param>
/// <param name="Identity">The star and the sector.</param>
internal sealed record IndexRow(ComparedStar Star, string Status, TargetIdentity Identity)
{
    /// <summary>Its page's path from the index's folder; null if it has no current page.</summary>
    public string? Page { get; init; }

    /// <summary>Why it has no light curve.</summary>
    public string? Problem { get; init; }

    /// <summary>The median, e-/s.</summary>
    public double Flux { get; init; } = double.NaN;

    /// <summary>The Cramér-Rao bound on one cadence's flux, e-/s.</summary>
    public double NoiseBound { get; init; } = double.NaN;

    public double CadenceSeconds { get; init; } = double.NaN;

    public double Crowding { get; init; } = double.NaN;

    public bool Saturated { get; init; }

    public bool Blended { get; init; }

    public bool HasVariableNeighbour { get; init; }

    /// <summary>What is known of its variable neighbours and its masked transits' signals, in sentences.</summary>
    public IReadOnlyList<string> Variation { get; init; } = [];

    public IReadOnlyList<WarningCode> Warnings { get; init; } = [];
}
