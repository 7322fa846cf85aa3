namespace Pipeline.Host.State;

/// <summary>
/// The batch that was last started in a folder, kept until all of it has been tried. It is how targets that a killed run or a
/// cancelled task never reached come to be listed as pending.
/// </summary>
/// <param name="Id">Tells this batch from one started since.</param>
/// <param name="Recipe">What its results will carry as <see cref="TargetRecord.Recipe"/>.</param>
/// <param name="Sources">Its inputs.</param>
/// <param name="Choice">If they are fields, what those will carry as <see cref="FieldContents.Choice"/>.</param>
internal sealed record BatchPlan(string Id, string Recipe, IReadOnlyList<string> Sources, string? Choice = null) : StateFile
{
    /// <summary>About how many stars each input that is a tile holds.</summary>
    public IReadOnlyDictionary<string, int>? Stars { get; init; }

    /// <summary>When the folder's plan was written, by the clock that also dates its results.</summary>
    public static DateTime WrittenUtc(OutputFolder folder) => File.GetLastWriteTimeUtc(PathIn(folder));

    public static BatchPlan? Read(OutputFolder folder) => Read(PathIn(folder), StateJson.Default.BatchPlan);

    public void Write(OutputFolder folder) => Write(PathIn(folder), this, StateJson.Default.BatchPlan);

    /// <summary>Deletes the plan, unless a later batch's has replaced it.</summary>
    public void Close(OutputFolder folder)
    {
        if (Read(folder)?.Id == Id)
        {
            File.Delete(PathIn(folder));
        }
    }

    private static string PathIn(OutputFolder folder) => Path.Combine(folder.State, "batch.json");
}
