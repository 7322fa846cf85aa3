using System.Text.Json.Serialization;

namespace Pipeline.Host.State;

/// <summary>A star's joined light curve, and what it was made from. It is written last, so the outputs that it lists are complete.</summary>
internal sealed record StarRecord : StateFile
{
    /// <summary>It is the name of the record's file.</summary>
    [JsonIgnore]
    public StarName Name { get; init; } = new("");

    /// <summary>The digest of the software's version and of the members' light curves.</summary>
    public required string Inputs { get; init; }

    /// <summary>The digest of the members' pages, which its own page links to.</summary>
    public required string MemberPages { get; init; }

    /// <summary>None if no member could be normalised.</summary>
    [JsonRequired]
    public IReadOnlyList<FileStamp> Outputs { get; init; } = [];

    /// <summary>Its cells of joined.csv.</summary>
    [JsonRequired]
    public Row Summary { get; init; } = new();

    public bool Has(string file) => Outputs.Any(output => output.Name == file);
}
