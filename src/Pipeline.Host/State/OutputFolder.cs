using Pipeline.Host.Cli;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.State;

/// <summary>Where things are in the folder that <c>--out</c> names.</summary>
internal sealed class OutputFolder
{
    public const string LightCurvesName = "lightcurves";
    public const string ReportsName = "reports";
    public const string JoinedName = "joined";

    private OutputFolder(string root) => Root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(root));

    public string Root { get; }

    public string Summary => PathOf("summary.csv");

    public string Scatter => PathOf("scatter.csv");

    public string Comparison => PathOf("comparison.csv");

    public string Disagreements => PathOf("disagreements.csv");

    public string Joined => PathOf("joined.csv");

    public string Index => PathOf("index.html");

    public string Logs => PathOf("logs");

    public string State => PathOf(".jointphot");

    /// <summary>One file for each target.</summary>
    public string Records => Path.Combine(State, "targets");

    public string Locks => Path.Combine(State, "locks");

    /// <summary>One lock for each run in progress.</summary>
    public string Runs => Path.Combine(State, "runs");

    /// <summary>A folder that need not exist yet.</summary>
    public static OutputFolder At(string path) => new(FolderArgument.Checked(path));

    /// <summary>A folder that a run has written to.</summary>
    public static OutputFolder Existing(string path) =>
        At(path) is var folder && Directory.Exists(folder.State)
            ? folder
            : throw new UsageException($"{path} holds no results of jointphot. Name the folder that was given to --out.");

    public void Create()
    {
        foreach (var folder in new[] { Logs, Records, Locks, Runs })
        {
            Directory.CreateDirectory(folder);
        }
    }

    public string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>Deletes the tables and the index, when they no longer describe the results. One that another program holds open stays.</summary>
    public void WithdrawTables()
    {
        SharedFile.DeleteIfFree(Summary);
        SharedFile.DeleteIfFree(Scatter);
        SharedFile.DeleteIfFree(Comparison);
        SharedFile.DeleteIfFree(Disagreements);
        SharedFile.DeleteIfFree(Joined);
        SharedFile.DeleteIfFree(Index);
    }
}
