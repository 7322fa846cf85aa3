using Pipeline.Host.Cli;

namespace Pipeline.Host.State;

/// <summary>
/// The batch that was last started in a folder, kept until all of it has been tried. It is how targets that a killed run or a
/// cancelled task never reached come to be listed as pending.
/// </summary>
/// <param name="Id">Tells this batch from one started since.</param>
/// <param name="Recipe">What its results will carry as <see cref="TargetRecord.Recipe"/>.</param>
/// <param name="Sources">Its inputs.</param>
internal sealed record BatchPlan(string Id, string Recipe, IReadOnlyList<string> Sources)
{
    public static BatchPlan? Read(OutputFolder folder) => StateFile.Read(PathIn(folder), json =>
        new BatchPlan(json.Text("id"), json.Text("recipe"), json.Items("sources", source => source.GetString() ?? "")));

    public void Write(OutputFolder folder) => StateFile.Write(PathIn(folder), json =>
    {
        json.WriteString("id", Id);
        json.WriteString("recipe", Recipe);
        json.WriteStrings("sources", Sources);
    });

    /// <summary>Deletes the plan, unless a later batch's has replaced it.</summary>
    public void Close(OutputFolder folder)
    {
        if (StateFile.Read(PathIn(folder), json => json.Text("id")) == Id)
        {
            File.Delete(PathIn(folder));
        }
    }

    private static string PathIn(OutputFolder folder) => Path.Combine(folder.State, "batch.json");
}
