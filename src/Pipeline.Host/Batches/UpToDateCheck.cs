using Pipeline.Host.Cli;
using Pipeline.Host.State;

namespace Pipeline.Host.Batches;

/// <summary>Decides whether an earlier result is the one that this batch would make. It writes nothing to the output folder.</summary>
internal static class UpToDateCheck
{
    /// <summary>Stands for the archive's own light curve of one of its pixel files, which that file's name identifies.</summary>
    public static FileStamp ArchiveReference { get; } = new("archive", 0, 0, "");

    /// <summary>The earlier record, listing only its valid outputs, if its light curve is current; else null.</summary>
    public static TargetRecord? Current(Batch batch, WorkItem item, TargetRecord? earlier, FileStamp? input)
    {
        if (earlier is not { Failure: null } || !IsOfSameInputs(batch, item, earlier, input) || earlier.Reference != ReferenceNow(batch, item, earlier.Summary))
        {
            return null;
        }

        var sound = earlier.Outputs.Select(output => output.Recheck(batch.Request.Folder, batch.Request.Verify)).OfType<FileStamp>().ToList();
        return sound.Exists(output => output.Name == batch.Request.LightCurveOf(earlier.Name)) ? earlier with { Source = item.Source, Outputs = sound } : null;
    }

    /// <summary>The same for a star of a field. One that could not be measured is current too, or every rerun would read and learn its field again.</summary>
    public static TargetRecord? CurrentStar(Batch batch, WorkItem item, TargetRecord? earlier, FileStamp? input) =>
        earlier is { Failure.Kind: ErrorMessages.Unmeasurable } && IsOfSameInputs(batch, item, earlier, input)
            ? earlier with { Source = item.Source }
            : Current(batch, item, earlier, input);

    /// <summary>The stars that a batch wants of a field, if its earlier record tells them; null if the pixels must be read.</summary>
    public static List<FieldEntry>? KnownStars(Batch batch, WorkItem item, TargetRecord? earlier, FileStamp? input) =>
        earlier is { Failure: null, Field: { } field } && field.Choice == batch.Choice!.Id && IsOfSameInputs(batch, item, earlier, input)
            ? [.. field.Stars.Where(star => star.Wanted)]
            : null;

    /// <summary>Whether something that a current result was made without can now be had. This asks the archive, unless offline.</summary>
    public static bool CanImprove(Batch batch, WorkItem item, TargetRecord current, CancellationToken cancellation) =>
        current.Awaited.Any(part => item.Remote?.HasArrived(part, cancellation) ?? batch.Request.Archive!.NeighboursHaveArrived(part, cancellation));

    /// <summary>Whether a run would leave an input's targets alone, and ask the archive nothing about them.</summary>
    public static bool IsDone(Batch batch, WorkItem item)
    {
        var input = item.StampInput();
        using var claim = Claim.Peek(batch.Request.Folder, item.Name, item.Source, input, item.NameIsShared);
        if (claim.Earlier?.Source != item.Source)
        {
            return false;
        }

        var store = new RecordStore(batch.Request.Folder);
        return item.Field is null
            ? IsComplete(batch.Request, Current(batch, item, claim.Earlier, input))
            : KnownStars(batch, item, claim.Earlier, input) is { } stars
                && stars.TrueForAll(star => IsComplete(batch.RequestForField(stars.Count), CurrentStar(batch, item, store.Read(star.Name), input)));

        bool IsComplete(BatchRequest request, TargetRecord? record) =>
            record is not null && (record.Failure is not null || TargetOutputs.Lacking(request, record).Count == 0)
            && (record.Awaited.Count == 0 || (request.Options.Archive.Offline && !CanImprove(batch, item, record, CancellationToken.None)));
    }

    /// <summary>Whether an earlier record was made from all that this batch would make it from.</summary>
    public static bool IsOfSameInputs(Batch batch, WorkItem item, TargetRecord earlier, FileStamp? input) =>
        !batch.Request.Force && earlier.Recipe == batch.RecipeId && earlier.Input == input && (input is not null || item.Remote is not null)
        && earlier.Templates.All(batch.Prf.IsUnchanged) && (earlier.LackedWcs is not { } ccd || !batch.Positions.HasWcs(ccd));

    private static FileStamp? ReferenceNow(Batch batch, WorkItem item, Row summary) =>
        item.Remote is not null && batch.References.LooksBesideInputs ? ArchiveReference
        : batch.References.Find(item.Source, SummaryIdentity.Of(summary), summary.Number("cadence_seconds") / TimeSpan.SecondsPerDay, item.IsOnlyTarget)
            is { } path ? FileStamp.OfInput(path) : null;
}
