namespace Photometry.Core.FrameFitting;

/// <summary>The fit of one frame. One instance is filled again for each frame, so a reader copies what it needs.</summary>
internal sealed class FrameFit(int terms)
{
    public FrameState State { get; } = new(terms);

    /// <summary>The problem that was solved, with the terms' covariance; null if the fit failed.</summary>
    public LinearFit? Solved { get; set; }

    /// <summary>The noise of the flux in this frame, in (e-/s)².</summary>
    public double FluxVariance { get; set; }

    /// <summary>χ² for each degree of freedom, against photon and read noise.</summary>
    public double ReducedChiSquare { get; set; }

    /// <summary>The square of how far the stars are from where the reference has them, in px².</summary>
    public double SquaredJump { get; set; }

    public bool LacksPixels { get; set; }

    public int RejectedPixels { get; set; }
}
