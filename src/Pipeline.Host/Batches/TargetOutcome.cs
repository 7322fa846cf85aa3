using Pipeline.Host.State;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Batches;

/// <summary>What a run did with a target.</summary>
internal enum TargetAction
{
    /// <summary>It was fitted, or at least given outputs that it lacked.</summary>
    Processed,

    /// <summary>It was up to date.</summary>
    Unchanged,

    Failed,
}

/// <summary>All that a run keeps of a target once it is done. Its figures are in its record.</summary>
internal sealed record TargetOutcome(TargetName Name, string Source, TargetAction Action)
{
    public Failure? Failure { get; init; }

    /// <summary>Whether the output folder knows of this outcome; not so when its disk is full.</summary>
    public bool IsRecorded { get; init; } = true;

    public bool HasReference { get; init; }

    /// <summary>Whether it lacks something optional that the next run will ask the archive for again.</summary>
    public bool AwaitsArchive { get; init; }

    /// <summary>Whether it would have had a page in a smaller batch.</summary>
    public bool IsOverPageLimit { get; init; }

    /// <summary>Whether it failed just as it did last time, and the user has asked to hear only of new failures.</summary>
    public bool IsKnownFailure { get; init; }
}

/// <summary>An outcome, with what is only needed to tell of it.</summary>
internal sealed record TargetEvent(TargetOutcome Outcome)
{
    /// <summary>From start to finish, with any waiting.</summary>
    public TimeSpan Elapsed { get; init; }

    /// <summary>Those of a new fit.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>The exception, if it was one that nothing foresaw.</summary>
    public Exception? Fault { get; init; }
}
