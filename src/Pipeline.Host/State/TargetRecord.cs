using System.Text.Json.Serialization;

namespace Pipeline.Host.State;

/// <summary>What became of one target, and what that was made from. It is written last, so the outputs that it lists are complete.</summary>
internal sealed record TargetRecord : StateFile
{
    /// <summary>Stored as its parts.</summary>
    [JsonIgnore]
    public TargetName Name { get => new(Stem, Tag, Folder); init => (Stem, Tag, Folder) = value; }

    [JsonRequired]
    public string Stem { get; init; } = "";

    public string? Tag { get; init; }

    public string? Folder { get; init; }

    /// <summary>The input's absolute path, or "archive:/" and the archive's name for it.</summary>
    public required string Source { get; init; }

    /// <summary>The digest of what all the targets of a batch share: the software's version, the settings and the catalogue.</summary>
    public required string Recipe { get; init; }

    /// <summary>Null for a file of the archive's, which its name identifies, and for one that could not be opened.</summary>
    public FileStamp? Input { get; init; }

    /// <summary>The local reference that was paired with it, if any.</summary>
    public FileStamp? Reference { get; init; }

    [JsonRequired]
    public IReadOnlyList<TemplateStamp> Templates { get; init; } = [];

    [JsonRequired]
    public IReadOnlyList<FileStamp> Outputs { get; init; } = [];

    /// <summary>What it was made without because the archive did not give it, by the names under which the next run asks again.</summary>
    public IReadOnlyList<string> Awaited { get; init => field = value ?? []; } = [];

    /// <summary>The CCD and sector, as the archive names them, whose WCS would have given its place on the CCD but could not be had.</summary>
    public string? LackedWcs { get; init; }

    /// <summary>Null if it has a light curve.</summary>
    public Failure? Failure { get; init; }

    /// <summary>Its measured cells of summary.csv.</summary>
    [JsonRequired]
    public Row Summary { get; init; } = new();

    /// <summary>Its rows of scatter.csv.</summary>
    [JsonRequired]
    public IReadOnlyList<Row> Scatter { get; init; } = [];

    /// <summary>Set for a field. Each of its stars has a record too, and this one is a row of the tables only if it failed.</summary>
    public FieldContents? Field { get; init; }

    /// <summary>Set for a star of a field.</summary>
    public FieldMembership? Member { get; init; }

    /// <summary>The path of its light curve, in whichever form it has.</summary>
    [JsonIgnore]
    public string LightCurve => Outputs.Any(output => output.Name == Name.CompactFits) ? Name.CompactFits : Name.Fits;

    /// <summary>Whether it lists the page that is on disk. No other page is known to be of its present light curve.</summary>
    public bool HasPage(OutputFolder folder) => Outputs.Any(output => output.Name == Name.Page && output.Recheck(folder, false) is not null);
}

/// <summary>A PRF template that was used.</summary>
/// <param name="Name">Its path in the archive's layout.</param>
/// <param name="Hash">The digest of the whole file.</param>
internal sealed record TemplateStamp(string Name, string Hash);

/// <summary>Why a target has no light curve.</summary>
/// <param name="Kind">A word for scripts, such as "truncated".</param>
/// <param name="Message">The file, the cause and the remedy.</param>
internal sealed record Failure(string Kind, string Message);
