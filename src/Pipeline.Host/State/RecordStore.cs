namespace Pipeline.Host.State;

/// <summary>The targets' records: one file each, replaced whole, so that any number of machines can write at once.</summary>
internal sealed class RecordStore(OutputFolder folder)
{
    public TargetRecord? Read(TargetName name) => StateFile.Read(PathOf(name), StateJson.Default.TargetRecord);

    /// <summary>Every record in the order of their names, read one at a time; null for one that is damaged.</summary>
    public IEnumerable<TargetRecord?> ReadAll()
    {
        var paths = Directory.Exists(folder.Records) ? Directory.GetFiles(folder.Records, "*.json", SearchOption.AllDirectories) : [];
        Array.Sort(paths, StringComparer.Ordinal);
        return paths.Select(path => StateFile.Read(path, StateJson.Default.TargetRecord) is { } record && PathOf(record.Name) == path ? record : null);
    }

    public bool Has(TargetName name) => File.Exists(PathOf(name));

    public void Delete(TargetName name) => File.Delete(PathOf(name));

    public void Write(TargetRecord record) => StateFile.Write(PathOf(record.Name), record, StateJson.Default.TargetRecord);

    private string PathOf(TargetName name) =>
        Path.Combine(folder.Records, name.Folder?.Replace('/', Path.DirectorySeparatorChar) ?? "", $"{name.Key}.json");
}
