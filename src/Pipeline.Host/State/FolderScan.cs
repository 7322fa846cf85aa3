namespace Pipeline.Host.State;

/// <summary>Goes through the targets of an output folder, one at a time. It changes nothing.</summary>
internal sealed class FolderScan(OutputFolder folder)
{
    private readonly RecordStore store = new(folder);

    /// <summary>The batch that was unfinished when the scan began, if any.</summary>
    public BatchPlan? Plan { get; } = BatchPlan.Read(folder);

    /// <summary>How many records the last pass over <see cref="Targets"/> could not read.</summary>
    public int UnreadableRecords { get; private set; }

    /// <summary>The fields that the last pass over <see cref="Targets"/> met.</summary>
    public List<TargetName> Fields { get; } = [];

    /// <summary>Those with a record in the order of their names, then those without.</summary>
    public IEnumerable<ScannedTarget> Targets()
    {
        UnreadableRecords = 0;
        Fields.Clear();
        var unseen = new HashSet<string>(Plan?.Sources ?? []);
        List<TargetName> begun = [];
        foreach (var record in store.ReadAll())
        {
            if (record is null)
            {
                UnreadableRecords++;
                continue;
            }

            // A plan lists inputs, so a star's field answers for it.
            var isPlanned = record.Member is null && record.Field is null == Plan?.Choice is null && unseen.Remove(record.Source);
            if (isPlanned && IsOutOfDate(record))
            {
                yield return ScannedTarget.Bare(record.Name, record.Source, TargetStatus.Pending);
            }
            else if (record is { Field: not null, Failure: null })
            {
                Fields.Add(record.Name);
                begun.AddRange(isPlanned ? [record.Name] : []);
            }
            else
            {
                yield return ScannedTarget.Checked(folder, record);
            }
        }

        foreach (var star in begun.Select(store.Read).OfType<TargetRecord>().SelectMany(Unmeasured))
        {
            yield return star;
        }

        foreach (var source in (Plan?.Sources ?? []).Where(unseen.Contains))
        {
            yield return ScannedTarget.Bare(TargetName.Of(source), source, TargetStatus.Pending);
        }
    }

    private IEnumerable<ScannedTarget> Unmeasured(TargetRecord field) =>
        field.Field!.Stars.Where(star => star.Wanted && !store.Has(star.Name)).Select(star => new ScannedTarget(
            new() { Name = star.Name, Source = field.Source, Recipe = "", Summary = star.Identity }, TargetStatus.Pending));

    private bool IsOutOfDate(TargetRecord record) =>
        record.Recipe != Plan!.Recipe || record.Field?.Choice != Plan.Choice
        || (Sources.IsLocal(record.Source) && FileStamp.OfInput(Sources.FileOf(record.Source)) != record.Input);
}
