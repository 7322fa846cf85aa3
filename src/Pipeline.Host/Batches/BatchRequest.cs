using Pipeline.Host.Configuration;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;

namespace Pipeline.Host.Batches;

/// <summary>What the user asked of a batch.</summary>
/// <param name="Inputs">Files, folders and patterns.</param>
/// <param name="Folder">Where the results go.</param>
/// <param name="Options">The settings in force.</param>
internal sealed record BatchRequest(IReadOnlyList<string> Inputs, OutputFolder Folder, RunOptions Options)
{
    /// <summary>Null for the whole batch.</summary>
    public Shard? Shard { get; init; }

    /// <summary>Whether to redo targets that are up to date.</summary>
    public bool Force { get; init; }

    /// <summary>Whether to read every output to check it, even those whose size and time are unchanged.</summary>
    public bool Verify { get; init; }

    public IArchiveLink? Archive { get; init; }

    public ICubeLink? Cubes { get; init; }

    /// <summary>Null for no pages.</summary>
    public IReportWriter? Reports { get; init; }

    /// <summary>Whether the batch is over the <see cref="PageLimit"/>, so that of the reports only the index is wanted.</summary>
    public bool IndexOnly { get; init; }

    public int Jobs => Options.Jobs > 0 ? Options.Jobs : Environment.ProcessorCount;

    /// <summary>The path of a target's light curve, in the form that is wanted.</summary>
    public string LightCurveOf(TargetName name) => Options.Compact ? name.CompactFits : name.Fits;
}
