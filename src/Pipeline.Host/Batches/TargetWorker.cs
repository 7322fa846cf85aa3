using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Batches;

/// <summary>Brings an input's one target up to date.</summary>
internal sealed class TargetWorker(Batch batch, WorkItem item, MemoryLimiter gate, CancellationToken cancellation)
{
    private TargetIdentity? identity;

    /// <summary>Throws only when cancelled: anything else becomes the target's failure.</summary>
    public TargetEvent Run(TimeProvider clock)
    {
        var started = clock.GetTimestamp();
        TargetEvent done;
        try
        {
            done = ClaimAndWork();
        }
        catch (Exception error) when (!TargetWriter.IsInterruption(error, cancellation))
        {
            done = TargetWriter.Unrecorded(item.Name, item.Source, error);
        }

        return done with { Elapsed = clock.GetElapsedTime(started) };
    }

    private TargetEvent ClaimAndWork()
    {
        var input = item.StampInput();
        using var claim = Claim.Take(batch.Request.Folder, item.Name, item.Source, input, item.NameIsShared, cancellation);
        var writer = new TargetWriter(batch.Request, claim.Name, claim.Earlier);
        var blank = new TargetRecord { Name = claim.Name, Source = item.Source, Recipe = batch.RecipeId, Input = input };
        TargetRecord? current;
        TargetEvent? done;
        try
        {
            current = item.Problem is { } problem ? throw problem : UpToDateCheck.Current(batch, item, claim.Earlier, input);
            done = current is null || UpToDateCheck.CanImprove(batch, item, current, cancellation) ? Refit(writer, blank) : null;
        }
        catch (Exception error) when (!TargetWriter.IsInterruption(error, cancellation))
        {
            return writer.Fail(blank with { Summary = SummaryIdentity.Cells(identity) }, error);
        }

        // A light curve that is current stays so, even if a page or a CSV file cannot be made from it.
        done ??= TargetOutputs.Lacking(batch.Request, current!).Count == 0 ? writer.Keep(current!) : gate.Pass(0, () => writer.Keep(current!), cancellation);
        item.Remote?.Release?.Invoke();
        return done;
    }

    private TargetEvent Refit(TargetWriter writer, TargetRecord blank)
    {
        var pixels = TargetFitter.Prepare(batch, item, cancellation);
        return gate.Pass(pixels.Bytes, Fit, cancellation);

        TargetEvent Fit()
        {
            using var file = pixels.Read();
            identity = file.Identity;
            var (result, record) = TargetFitter.Fit(batch, item, file, pixels.Fetched, blank, cancellation);
            return writer.Replace(record, result);
        }
    }
}
