using Photometry.Core.Geometry;

namespace Pipeline.Stages.Fitting;

/// <summary>What a model made of one pixel file.</summary>
internal sealed record TargetFit
{
    public required JointCurve Curve { get; init; }

    /// <summary>The stars of the model, the target first.</summary>
    public required IReadOnlyList<FittedStar> Stars { get; init; }

    /// <summary>Each pixel's median over the cadences, e-/s with the sky.</summary>
    public required ReadOnlyMemory<double> MedianImage { get; init; }

    /// <summary>The stars and the sky as fitted to the median image, e-/s.</summary>
    public required ReadOnlyMemory<double> ModelImage { get; init; }

    /// <summary>The fraction of the target's total flux that falls on each pixel of the median image. Empty for a saturated target.</summary>
    public ReadOnlyMemory<double> TargetShares { get; init; }

    public required FitDiagnostics Diagnostics { get; init; }

    /// <summary>The curves of the variable neighbours, or of all when they were asked for.</summary>
    public IReadOnlyList<NeighbourCurve> Neighbours { get; init; } = [];
}

/// <summary>A star of the model.</summary>
/// <param name="Name">"target", a catalogue's name, or "neighbour N" for one found in the stamp.</param>
/// <param name="Position">Where it is in the median image.</param>
/// <param name="Flux">Its total flux in the median image, e-/s.</param>
/// <param name="FluxError">The error of that flux, allowing for the PRF's own error, e-/s; NaN if unknown.</param>
internal sealed record FittedStar(string Name, StampPosition Position, double Flux, double FluxError)
{
    /// <summary>Whether the pixels show a point source varying at its position.</summary>
    public bool Variable { get; init; }

    /// <summary>The range of a variable star's flux, from its lowest to its highest, e-/s; NaN for any other.</summary>
    public double Amplitude { get; init; } = double.NaN;
}

/// <summary>A neighbour's flux on every input row, e-/s.</summary>
/// <param name="Star">Its index in <see cref="TargetFit.Stars"/>.</param>
/// <param name="Flux">NaN where nothing was fitted.</param>
/// <param name="FluxError">NaN where nothing was fitted.</param>
internal sealed record NeighbourCurve(int Star, ReadOnlyMemory<double> Flux, ReadOnlyMemory<double> FluxError);
