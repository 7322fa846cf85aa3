namespace Pipeline.Host.State;

/// <summary>
/// The records of the stars that have a joined light curve. Each member also has a file that names its star, so that a run
/// which withdraws a result can withdraw what was joined from it without looking at any other.
/// </summary>
internal sealed class StarStore(OutputFolder folder)
{
    private const string MemberExtension = ".member";

    private readonly string records = Path.Combine(folder.State, OutputFolder.JoinedName);

    /// <summary>The stars that have a record, sound or not, in the order of their names.</summary>
    public List<StarName> Names()
    {
        var paths = Directory.Exists(records) ? Directory.EnumerateFiles(records, "*.json", SearchOption.AllDirectories) : [];
        return [.. paths.Select(path => StarName.Parse(Path.ChangeExtension(path, null))).OrderBy(name => name.Stem, StringComparer.Ordinal)];
    }

    public StarRecord? Read(StarName name) => StateFile.Read(PathOf(name), StateJson.Default.StarRecord) is { } record ? record with { Name = name } : null;

    public void Write(StarRecord record) => StateFile.Write(PathOf(record.Name), record, StateJson.Default.StarRecord);

    /// <summary>Notes a star before its files are written, so that they can be found and withdrawn even if the writer is killed.</summary>
    public void Begin(StarName name, IEnumerable<TargetName> members)
    {
        Write(new() { Name = name, Inputs = "", MemberPages = "" });
        foreach (var member in members)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(member))!);
            File.WriteAllText(PathOf(member), $"{name}");
        }
    }

    /// <summary>Deletes a star's files and then its record.</summary>
    public void Withdraw(StarName name)
    {
        foreach (var path in name.Files.Select(folder.PathOf).Append(PathOf(name)).Where(File.Exists))
        {
            File.Delete(path);
        }
    }

    /// <summary>Deletes the joined light curve that a target's result went into, if there is one.</summary>
    public void WithdrawStarOf(TargetName member)
    {
        var path = PathOf(member);
        if (File.Exists(path))
        {
            Withdraw(StarName.Parse(File.ReadAllText(path)));
            File.Delete(path);
        }
    }

    private string PathOf(StarName name) => Path.Combine(records, $"{name}.json");

    private string PathOf(TargetName member) => Path.Combine(records, member.Folder ?? "", member.Key + MemberExtension);
}
