using Pipeline.Stages.Settings;

namespace Pipeline.Host.Joining;

/// <summary>How a folder's joined light curves are brought up to date. None of this changes their numbers.</summary>
internal sealed record JoinOptions
{
    /// <summary>Stars joined at once.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to read every joined file to check it, even those whose size and time are unchanged.</summary>
    public bool Verify { get; init; }

    /// <summary>Ephemerides for the pages to fold on, besides the masked transits.</summary>
    public IReadOnlyList<TransitMask> Folds { get; init; } = [];

    /// <summary>Once it is cancelled, joined curves that are out of date are withdrawn, and left to the next run.</summary>
    public CancellationToken Cancellation { get; init; }
}
