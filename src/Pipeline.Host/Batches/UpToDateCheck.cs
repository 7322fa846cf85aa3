using Pipeline.Host.State;
using Pipeline.Host.Tables;

namespace Pipeline.Host.Batches;

/// <summary>Decides whether an earlier result is the one that this batch would make. It writes nothing to the output folder.</summary>
internal static class UpToDateCheck
{
    /// <summary>Stands for the archive's own light curve of one of its pixel files, which that file's name identifies.</summary>
    public static FileStamp ArchiveReference { get; } = new("archive", 0, 0, "");

    /// <summary>The earlier record, listing only its valid outputs, if its light curve is current; else null.</summary>
    public static TargetRecord? Current(Batch batch, WorkItem item, TargetRecord? earlier, FileStamp? input)
    {
        if (batch.Request.Force || earlier is not { Failure: null } || earlier.Recipe != batch.RecipeId || earlier.Input != input
            || (input is null && item.Remote is null)
            || !earlier.Templates.All(batch.Prf.IsUnchanged) || earlier.Reference != ReferenceNow(batch, item, earlier.Summary))
        {
            return null;
        }

        var sound = earlier.Outputs.Select(output => output.Recheck(batch.Request.Folder, batch.Request.Verify)).OfType<FileStamp>().ToList();
        return sound.Exists(output => output.Name == earlier.Name.Fits) ? earlier with { Source = item.Source, Outputs = sound } : null;
    }

    /// <summary>Whether something that a current result was made without can now be had. This asks the archive, unless offline.</summary>
    public static bool CanImprove(WorkItem item, TargetRecord current, CancellationToken cancellation) =>
        item.Remote is { } remote && current.Awaited.Any(part => remote.HasArrived(part, cancellation));

    /// <summary>Whether a run would leave a target alone, and ask the archive nothing about it.</summary>
    public static bool IsDone(Batch batch, WorkItem item)
    {
        var input = item.StampInput();
        using var claim = Claim.Peek(batch.Request.Folder, item.Source, input, item.NameIsShared);
        return Current(batch, item, claim.Earlier, input) is { } record
            && record.Source == claim.Earlier!.Source && TargetOutputs.Lacking(batch.Request, record).Count == 0
            && (record.Awaited.Count == 0 || (batch.Request.Options.Archive.Offline && !CanImprove(item, record, CancellationToken.None)));
    }

    private static FileStamp? ReferenceNow(Batch batch, WorkItem item, Row summary) =>
        item.Remote is not null && batch.References.LooksBesideInputs ? ArchiveReference
        : batch.References.Find(item.Source, SummaryCsv.IdentityIn(summary), summary.Number("cadence_seconds") / TimeSpan.SecondsPerDay, item.IsOnlyTarget) is { } path
            ? FileStamp.OfInput(path)
            : null;
}
