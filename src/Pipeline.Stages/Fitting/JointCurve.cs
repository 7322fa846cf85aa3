using Pipeline.Stages.Cadences;

namespace Pipeline.Stages.Fitting;

/// <summary>The joint fit of every cadence. Each series has one entry for each input row, NaN where nothing was fitted.</summary>
internal sealed record JointCurve
{
    /// <summary>The star's total flux, e-/s.</summary>
    public required ReadOnlyMemory<double> Flux { get; init; }

    public required ReadOnlyMemory<double> FluxError { get; init; }

    /// <summary>The sky at the target, e-/s per pixel, without the read-noise term.</summary>
    public required ReadOnlyMemory<double> Sky { get; init; }

    public required ReadOnlyMemory<double> SkyError { get; init; }

    /// <summary>The target's zero-based stamp column.</summary>
    public required ReadOnlyMemory<double> X { get; init; }

    /// <summary>NaN where the position was not fitted.</summary>
    public required ReadOnlyMemory<double> XError { get; init; }

    /// <summary>The target's zero-based stamp row.</summary>
    public required ReadOnlyMemory<double> Y { get; init; }

    /// <summary>NaN where the position was not fitted.</summary>
    public required ReadOnlyMemory<double> YError { get; init; }

    /// <summary>Chi-square for each degree of freedom.</summary>
    public required ReadOnlyMemory<double> ReducedChiSquare { get; init; }

    /// <summary>What the fit has to say of each row; the selection's flags are not repeated here.</summary>
    public required ReadOnlyMemory<FitFlags> Flags { get; init; }
}
