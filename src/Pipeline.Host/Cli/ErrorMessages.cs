using System.Text.Json;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Cli;

/// <summary>The one place where an exception becomes a message and an exit status.</summary>
internal static class ErrorMessages
{
    /// <summary>When this environment variable is set, an unexpected exception's stack trace is printed too.</summary>
    public const string DebugVariable = "JOINTPHOT_DEBUG";

    /// <summary>The kind of a failure that is jointphot's own fault.</summary>
    public const string Unforeseen = "internal";

    public const string Disk = "disk";

    public const string Memory = "memory";

    /// <summary>The kind of <see cref="ProblemKind.Unavailable"/>.</summary>
    public const string Unavailable = "unavailable";

    /// <summary>The kind of <see cref="ProblemKind.Unmeasurable"/>.</summary>
    public const string Unmeasurable = "unmeasurable";

    public static ExitStatus Guard(CliContext context, Func<ExitStatus> work)
    {
        try
        {
            return work();
        }
        catch (Exception thrown)
        {
            var error = Unwrap(thrown);
            if (error is OperationCanceledException && context.Cancellation.IsCancellationRequested)
            {
                context.Error.WriteLine("Interrupted.");
                return ExitStatus.Interrupted;
            }

            context.ReportError(Describe(error));
            if (!string.IsNullOrEmpty(context.Variable(DebugVariable)))
            {
                context.Error.WriteLine(error);
            }

            return error is UsageException or InputException { Kind: not ProblemKind.Unavailable } ? ExitStatus.BadUsage : ExitStatus.Failed;
        }
    }

    /// <summary>What to tell the user: the cause and the remedy, without a stack trace.</summary>
    public static string Describe(Exception error) => Unwrap(error) switch
    {
        var known when known is UsageException or InputException or FileInUseException => known.Message,
        UnauthorizedAccessException denied => $"{Sentence(denied)} Check the permissions, or choose another folder.",
        IOException failed => $"{Sentence(failed)} Check the path, and that its disk has room and can be written to.",
        OutOfMemoryException => "There is not enough memory. Allow the process more, or lower --jobs.",
        var other => $"Unexpected {other.GetType().Name}: {Sentence(other)} This is a fault in jointphot; " +
            $"set {DebugVariable}=1 to see where, and please report it.",
    };

    /// <summary>The word for scripts, such as "truncated".</summary>
    public static string KindOf(Exception error) => Unwrap(error) switch
    {
        InputException input => JsonNamingPolicy.SnakeCaseLower.ConvertName(input.Kind.ToString()),
        IOException or UnauthorizedAccessException => Disk,
        OutOfMemoryException => Memory,
        _ => Unforeseen,
    };

    /// <summary>The exception itself, without the wrappers that tasks and parallel loops add.</summary>
    public static Exception Unwrap(Exception error) =>
        error is AggregateException or TypeInitializationException && error.InnerException is { } inner ? Unwrap(inner) : error;

    private static string Sentence(Exception error) => error.Message.TrimEnd('.') + ".";
}
