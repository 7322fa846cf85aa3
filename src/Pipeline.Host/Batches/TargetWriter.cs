using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Batches;

/// <summary>
/// Puts what became of one target into the output folder, while its lock is held. The old record goes first and the new one comes
/// last, so wherever the process dies, no record lists a file that it did not write.
/// </summary>
/// <param name="request">Says which files are wanted.</param>
/// <param name="name">The target.</param>
/// <param name="earlier">What an earlier run left under that name, if anything.</param>
internal sealed class TargetWriter(BatchRequest request, TargetName name, TargetRecord? earlier)
{
    private readonly OutputFolder folder = request.Folder;
    private readonly RecordStore store = new(request.Folder);
    private bool withdrawn;

    /// <summary>Whether an exception only says that the run is being stopped.</summary>
    public static bool IsInterruption(Exception error, CancellationToken cancellation) =>
        cancellation.IsCancellationRequested && ErrorMessages.Unwrap(error) is OperationCanceledException;

    /// <summary>A failure that leaves the output folder as it is.</summary>
    public static TargetEvent Unrecorded(TargetName name, string source, Exception thrown)
    {
        var error = ErrorMessages.Unwrap(thrown);
        var kind = ErrorMessages.KindOf(error);
        var message = ErrorMessages.Describe(error);
        var namesInput = message.Contains(Path.GetFileName(Sources.FileOf(source)), StringComparison.Ordinal);
        var outcome = new TargetOutcome(name, source, TargetAction.Failed)
        {
            Failure = new(kind, namesInput ? message : $"{source}: {message}"),
            IsRecorded = false,
        };
        return new(outcome) { Fault = kind == ErrorMessages.Unforeseen ? error : null };
    }

    /// <summary>Keeps a record that is current, and makes any file that it lacks from its light curve.</summary>
    public TargetEvent Keep(TargetRecord current)
    {
        var complete = current.Failure is not null || TargetOutputs.Lacking(request, current).Count == 0;
        current = complete ? current : TargetOutputs.Complete(request, current, LightCurveFile.Read(folder.PathOf(current.LightCurve)));
        if (current.Source != earlier!.Source || !current.Outputs.SequenceEqual(earlier.Outputs))
        {
            store.Write(current);
        }

        return new(current.Failure is not null ? Failed(current) : Done(current, complete ? TargetAction.Unchanged : TargetAction.Processed));
    }

    /// <summary>Replaces the earlier result with a new one.</summary>
    public TargetEvent Replace(TargetRecord record, TargetResult result)
    {
        Withdraw();
        record = TargetOutputs.Complete(request, record, result);
        store.Write(record);
        return new(Done(record, TargetAction.Processed)) { Warnings = result.Warnings };
    }

    /// <summary>Replaces the earlier result with a failure.</summary>
    /// <param name="record">All that is known of the target.</param>
    /// <param name="thrown">The cause.</param>
    /// <param name="star">Names the target in the message, if its input has many.</param>
    public TargetEvent Fail(TargetRecord record, Exception thrown, string? star = null)
    {
        var failed = Unrecorded(name, record.Source, thrown);
        var failure = failed.Outcome.Failure!;
        var isNamed = star is null || failure.Message.Contains(star, StringComparison.Ordinal);
        record = record with { Failure = isNamed ? failure : failure with { Message = $"{star} in {failure.Message}" } };
        try
        {
            Withdraw();
            store.Write(record);
            return failed with { Outcome = Failed(record) };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return failed;
        }
    }

    /// <summary>Takes away the earlier result, and all that was made from it. None of this needs room on the disk.</summary>
    public void Withdraw()
    {
        if (!withdrawn && earlier is { Failure: null })
        {
            folder.WithdrawTables();
            new StarStore(folder).WithdrawStarOf(name);
            store.Delete(name);
            withdrawn = true;
        }

        TargetOutputs.Retire(folder, name);
    }

    // The archive's messages vary from night to night. A full disk or a lack of memory affects new targets too, so it always counts as new.
    private bool Repeats(TargetRecord now) =>
        earlier?.Failure is { } before && earlier.Input == now.Input && before.Kind == now.Failure!.Kind
        && before.Kind is not (ErrorMessages.Disk or ErrorMessages.Memory)
        && (before.Kind == ErrorMessages.Unavailable || before.Message == now.Failure.Message);

    private TargetOutcome Failed(TargetRecord record) =>
        new(name, record.Source, TargetAction.Failed) { Failure = record.Failure, IsKnownFailure = request.Options.OnlyNewFailures && Repeats(record) };

    private TargetOutcome Done(TargetRecord record, TargetAction action)
    {
        TargetOutputs.DropStale(folder, name);
        return new(name, record.Source, action)
        {
            HasReference = record.Reference is not null,
            AwaitsArchive = record.Awaited.Count > 0,
            IsOverPageLimit = request is { Reports: not null, IndexOnly: true },
        };
    }
}
