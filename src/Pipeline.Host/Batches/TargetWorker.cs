using Pipeline.Host.Cli;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Batches;

/// <summary>
/// Brings one target up to date. The old record goes first and the new one comes last, so wherever the process dies, no record
/// lists a file that it did not write.
/// </summary>
internal sealed class TargetWorker(Batch batch, WorkItem item, MemoryLimiter gate, CancellationToken cancellation)
{
    private readonly OutputFolder folder = batch.Request.Folder;
    private readonly RecordStore store = new(batch.Request.Folder);
    private IReadOnlyList<Warning> warnings = [];
    private TargetIdentity? identity;
    private Exception? fault;

    /// <summary>Throws only when cancelled: anything else becomes the target's failure.</summary>
    public TargetEvent Run(TimeProvider clock)
    {
        var started = clock.GetTimestamp();
        TargetOutcome outcome;
        try
        {
            outcome = ClaimAndWork();
        }
        catch (Exception error) when (!IsCancellation(error))
        {
            outcome = new(TargetName.Of(item.Source), item.Source, TargetAction.Failed) { Failure = Explain(error), IsRecorded = false };
        }

        return new(outcome, clock.GetElapsedTime(started), warnings, fault);
    }

    // A cube, with the series that are made from it, takes up to about half of its file, and gzip shrinks a file to about half.
    private static long MemoryFor(string path, FileStamp? stamp) =>
        (stamp ?? FileStamp.OfInput(path))?.Length / (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? 1 : 2) ?? 0;

    private TargetOutcome ClaimAndWork()
    {
        var input = item.StampInput();
        using var claim = Claim.Take(folder, item.Source, input, item.NameIsShared, cancellation);
        var blank = new TargetRecord { Name = claim.Name, Source = item.Source, Recipe = batch.RecipeId, Input = input };
        TargetRecord? current;
        TargetOutcome? outcome;
        try
        {
            current = item.Problem is { } problem ? throw problem : UpToDateCheck.Current(batch, item, claim.Earlier, input);
            outcome = current is null || UpToDateCheck.CanImprove(item, current, cancellation) ? Refit(claim, blank) : null;
        }
        catch (Exception error) when (!IsCancellation(error))
        {
            return Fail(claim, blank with { Failure = Explain(error), Summary = SummaryCsv.Identify(identity) });
        }

        // A light curve that is current stays so, even if a page or a CSV file cannot be made from it.
        outcome ??= Keep(claim.Earlier!, current!);
        TargetOutputs.DropStale(folder, claim.Name);
        item.Remote?.Release?.Invoke();
        return outcome;
    }

    private TargetOutcome Keep(TargetRecord earlier, TargetRecord current)
    {
        var complete = TargetOutputs.Lacking(batch.Request, current).Count == 0;
        if (!complete)
        {
            var path = folder.PathOf(current.Name.Fits);
            current = gate.Pass(0, () => TargetOutputs.Complete(batch.Request, current, LightCurveFile.Read(path)), cancellation);
        }

        if (current.Source != earlier.Source || !current.Outputs.SequenceEqual(earlier.Outputs))
        {
            store.Write(current);
        }

        return Outcome(current, complete ? TargetAction.Unchanged : TargetAction.Processed);
    }

    private TargetOutcome Refit(Claim claim, TargetRecord blank)
    {
        var fetched = item.Remote?.Fetch(cancellation);
        var path = fetched?.Pixels ?? item.Source;
        return gate.Pass(MemoryFor(path, blank.Input), Fit, cancellation);

        TargetOutcome Fit()
        {
            using var file = TargetFitter.Read(batch, path, fetched);
            identity = file.Identity;
            var (result, record) = TargetFitter.Fit(batch, item, file, fetched, blank, cancellation);
            Withdraw(claim);
            store.Write(TargetOutputs.Complete(batch.Request, record, result));
            warnings = result.Warnings;
            return Outcome(record, TargetAction.Processed);
        }
    }

    private TargetOutcome Fail(Claim claim, TargetRecord record)
    {
        var outcome = Outcome(record, TargetAction.Failed);
        var isKnown = batch.Request.Options.OnlyNewFailures && Repeats(claim.Earlier, record);
        try
        {
            Withdraw(claim);
            store.Write(record);
            return outcome with { IsKnownFailure = isKnown };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return outcome with { IsRecorded = false };
        }
    }

    // The archive's messages vary from night to night. A full disk or a lack of memory affects new targets too, so it always counts as new.
    private static bool Repeats(TargetRecord? earlier, TargetRecord now) =>
        earlier?.Failure is { } before && earlier.Input == now.Input && before.Kind == now.Failure!.Kind
        && before.Kind is not (ErrorMessages.Disk or ErrorMessages.Memory) && (before.Kind == ErrorMessages.Unavailable || before.Message == now.Failure.Message);

    // None of this needs room on the disk.
    private void Withdraw(Claim claim)
    {
        if (claim.Earlier is { Failure: null })
        {
            folder.WithdrawTables();
            new StarStore(folder).WithdrawStarOf(claim.Name);
            store.Delete(claim.Name);
        }

        TargetOutputs.Retire(folder, claim.Name);
    }

    private TargetOutcome Outcome(TargetRecord record, TargetAction action) =>
        new(record.Name, item.Source, action) { Failure = record.Failure, HasReference = record.Reference is not null, AwaitsArchive = record.Awaited.Count > 0 };

    private bool IsCancellation(Exception error) => cancellation.IsCancellationRequested && ErrorMessages.Unwrap(error) is OperationCanceledException;

    private Failure Explain(Exception thrown)
    {
        var error = ErrorMessages.Unwrap(thrown);
        var kind = ErrorMessages.KindOf(error);
        fault = kind == ErrorMessages.Unforeseen ? error : null;
        var message = ErrorMessages.Describe(error);
        return new(kind, message.Contains(Path.GetFileName(item.Source), StringComparison.Ordinal) ? message : $"{item.Source}: {message}");
    }
}
