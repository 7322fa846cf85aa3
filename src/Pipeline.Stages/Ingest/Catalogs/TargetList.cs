using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A star that a user asks for, in one sector or (null) in whichever apply.</summary>
internal readonly record struct ListedTarget(TicId Tic, Sector? Sector);

/// <summary>A star that a user asks for by name.</summary>
internal readonly record struct ListedName(string Name, Sector? Sector);

/// <summary>A position on the sky that a user asks for a cutout of.</summary>
internal readonly record struct ListedPosition(SkyPosition Position, Sector? Sector);

/// <summary>The targets of a list, in the file's order and each once.</summary>
internal sealed record TargetList
{
    /// <summary>What a list should be like, as a remedy.</summary>
    public const string Forms =
        "Give one TIC number, or one RA and Dec, per line, optionally followed by a sector. Or give a table whose header has a column called TIC, or RA and Dec, or name.";

    public IReadOnlyList<ListedTarget> Stars { get; init; } = [];

    public IReadOnlyList<ListedName> Names { get; init; } = [];

    public IReadOnlyList<ListedPosition> Positions { get; init; } = [];

    /// <summary>Says how a list that could mean two things was read; usually null.</summary>
    public string? Warning { get; init; }

    /// <summary>Reads a table of any format, or bare lines.</summary>
    /// <exception cref="InputException">The file cannot be read, is ambiguous, or names no target.</exception>
    public static TargetList Read(string path)
    {
        var parts = TableFile.Read(path, TargetRows.Layouts, TargetRows.Read, TargetLines.Read) ?? [];
        var list = new TargetList
        {
            Stars = [.. parts.SelectMany(part => part.Stars).Distinct()],
            Names = [.. parts.SelectMany(part => part.Names).Distinct()],
            Positions = [.. parts.SelectMany(part => part.Positions).Distinct()],
            Warning = parts.Select(part => part.Warning).FirstOrDefault(warning => warning is not null),
        };
        return list.Stars.Count + list.Names.Count + list.Positions.Count > 0 ? list : throw new InputException(ProblemKind.Malformed, path, "it names no target", Forms);
    }
}
