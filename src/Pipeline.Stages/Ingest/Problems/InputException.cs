namespace Pipeline.Stages.Ingest.Problems;

/// <summary>Something the user supplied cannot be used. The message names the file, the cause and the remedy.</summary>
/// <param name="kind">The sort of fault.</param>
/// <param name="subject">The file, folder or address at fault.</param>
/// <param name="cause">What is wrong, as a clause with no full stop.</param>
/// <param name="remedy">What to do, as a sentence.</param>
/// <param name="inner">The exception that revealed the fault, if any.</param>
internal sealed class InputException(ProblemKind kind, string subject, string cause, string remedy, Exception? inner = null)
    : Exception($"{subject}: {cause}. {remedy}", inner)
{
    public ProblemKind Kind { get; } = kind;

    public string Subject { get; } = subject;

    public string Remedy { get; } = remedy;

    /// <summary>What is wrong, without the subject or the remedy.</summary>
    public string Cause { get; } = cause;
}
