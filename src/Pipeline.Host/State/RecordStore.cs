using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.State;

/// <summary>The targets' records: one file each, replaced whole, so that any number of machines can write at once.</summary>
internal sealed class RecordStore(OutputFolder folder)
{
    public TargetRecord? Read(TargetName name) => StateFile.Read(PathOf(name), StateJson.Default.TargetRecord);

    /// <summary>Every record, folder by folder and in the order of their names, read one at a time; null for one that is damaged.</summary>
    public IEnumerable<TargetRecord?> ReadAll() => Folders(folder.Records, _ => true).SelectMany(place => ReadIn(place, "*.json"));

    /// <summary>One star's records. Those of fields and cubes are found by their names, and only those of whole files must be read to tell.</summary>
    public IEnumerable<TargetRecord> ReadStar(TicId tic) =>
        Folders(folder.Records, place => (StarFolder.In(place) ?? StarFolder.Of(tic)) == StarFolder.Of(tic) || Path.GetDirectoryName(place) == folder.Records)
            .SelectMany(place => ReadIn(place, place == folder.Records ? "*.json" : $"tic{tic}*.json"))
            .OfType<TargetRecord>()
            .Where(record => record.Field is null && SummaryIdentity.Of(record.Summary).Tic == tic);

    public bool Has(TargetName name) => File.Exists(PathOf(name));

    public void Delete(TargetName name) => File.Delete(PathOf(name));

    public void Write(TargetRecord record) => StateFile.Write(PathOf(record.Name), record, StateJson.Default.TargetRecord);

    private static IEnumerable<string> Folders(string top, Func<string, bool> isWanted) => Directory.Exists(top)
        ? Directory.GetDirectories(top).Where(isWanted).Order(StringComparer.Ordinal).SelectMany(below => Folders(below, isWanted)).Prepend(top)
        : [];

    private IEnumerable<TargetRecord?> ReadIn(string place, string pattern) => Directory.GetFiles(place, pattern).Order(StringComparer.Ordinal)
        .Select(path => StateFile.Read(path, StateJson.Default.TargetRecord) is { } record && PathOf(record.Name) == path ? record : null);

    private string PathOf(TargetName name) =>
        Path.Combine(folder.Records, name.Folder?.Replace('/', Path.DirectorySeparatorChar) ?? "", $"{name.Key}.json");
}
