using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.State;

/// <summary>Tells the kinds of <see cref="TargetRecord.Source"/> apart.</summary>
internal static class Sources
{
    // The slash lets a source's file name be taken as a path's is.
    private const string ArchivePrefix = "archive:/";

    public static string OfArchive(string fileName) => ArchivePrefix + fileName;

    /// <summary>A tile's is its cube's, and then its own name in brackets.</summary>
    public static string OfTile(string cube, Tile tile) => $"{cube}[{tile}]";

    /// <summary>Null unless it is a tile's.</summary>
    public static Tile? TileOf(string source) =>
        source.EndsWith(']') && source.LastIndexOf('[') is >= 0 and var start ? Tile.Parse(source[(start + 1)..^1]) : null;

    /// <summary>A tile's cube; any other source itself.</summary>
    public static string FileOf(string source) => TileOf(source) is null ? source : source[..source.LastIndexOf('[')];

    public static bool IsLocal(string source) => !source.StartsWith(ArchivePrefix, StringComparison.Ordinal);

    /// <summary>Whether it is a local file that has been moved or deleted.</summary>
    public static bool IsGone(string source) => IsLocal(source) && !File.Exists(FileOf(source)) && ZipMember.Find(source) is null;
}
