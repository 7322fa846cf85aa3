namespace Photometry.Core.Simulation;

/// <summary>What went into one simulated frame.</summary>
/// <param name="Cadence">Cadences since the first, counting those of the gap.</param>
/// <param name="Days">Time since the first cadence.</param>
/// <param name="Flux">The target's total flux, in e-/s, free of the instrument's systematics.</param>
/// <param name="Sky">The sky at the stamp's centre, in e-/s per pixel.</param>
/// <param name="ShiftX">How far the pointing moved every star along a row, in pixels.</param>
/// <param name="ShiftY">The same along a column.</param>
/// <param name="Defocus">The variance added to the PRF on each axis, in px².</param>
/// <param name="CosmicRays">The number that struck the stamp.</param>
internal readonly record struct FrameTruth(
    int Cadence, double Days, double Flux, double Sky, double ShiftX, double ShiftY, double Defocus, int CosmicRays);
