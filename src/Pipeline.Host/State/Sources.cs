using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.State;

/// <summary>Tells the two kinds of <see cref="TargetRecord.Source"/> apart.</summary>
internal static class Sources
{
    // The slash lets a source's file name be taken as a path's is.
    private const string ArchivePrefix = "archive:/";

    public static string OfArchive(string fileName) => ArchivePrefix + fileName;

    public static bool IsLocal(string source) => !source.StartsWith(ArchivePrefix, StringComparison.Ordinal);

    /// <summary>Whether it is a local file that has been moved or deleted.</summary>
    public static bool IsGone(string source) => IsLocal(source) && !File.Exists(source) && ZipMember.Find(source) is null;
}
