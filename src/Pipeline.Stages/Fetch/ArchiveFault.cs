using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Fetch;

/// <summary>Whether trying again may help.</summary>
internal enum Retryability
{
    /// <summary>It will not.</summary>
    Final,

    /// <summary>It may: the server was busy, or the transfer broke.</summary>
    Passing,

    /// <summary>No connection could be made, which may mean that this machine has no network.</summary>
    Unreachable,
}

/// <summary>Why a request failed. It reaches callers inside an <see cref="InputException"/> that says what was asked for.</summary>
/// <param name="cause">A clause with no full stop.</param>
/// <param name="outlook">Whether to try again.</param>
/// <param name="inner">The exception that revealed it, if any.</param>
internal sealed class ArchiveFault(string cause, Retryability outlook, Exception? inner = null) : Exception(cause, inner)
{
    public Retryability Outlook { get; } = outlook;

    public ProblemKind Kind { get; init; } = ProblemKind.Unavailable;

    /// <summary>Whether the archive answered that it has no such thing.</summary>
    public bool IsAbsence { get; init; }

    /// <summary>A sentence that goes before the advice on supplying the thing by hand.</summary>
    public string Advice { get; init; } = outlook == Retryability.Unreachable ? "Check the network and run again." : "Run again later.";

    /// <summary>The error for the user, with this fault inside it.</summary>
    public InputException About(RequestSubject subject) => new(Kind, subject.Name, Message, IsAbsence ? subject.IfAbsent : $"{Advice} {subject.ByHand}", this);

    /// <summary>The archive answered that it has no such thing.</summary>
    public static ArchiveFault Absence(string cause) => new(cause, Retryability.Final) { IsAbsence = true };
}
