using Pipeline.Stages.Output;

namespace Pipeline.Host.State;

/// <summary>A target's name in an output folder, and its files there, as paths from that folder with forward slashes.</summary>
/// <param name="Stem">The input's name, less its extension and any "_tp"; or a star's own name and its sector.</param>
/// <param name="Tag">Eight hexadecimal digits that part it from other inputs of that name; usually null.</param>
/// <param name="Folder">For a star of a field, where its files are in each of the folders of light curves, pages and records; else null.</param>
internal sealed record TargetName(string Stem, string? Tag = null, string? Folder = null)
{
    public const string CurveSuffix = "_jointphot_lc.fits";

    private const int ReadableKeyLength = 100;

    public string Fits => $"{OutputFolder.LightCurvesName}/{this}{CurveSuffix}";

    public string CompactFits => Fits + LightCurveFile.CompactEnding;

    public string Csv => Path.ChangeExtension(Fits, ".csv");

    public string Parquet => Path.ChangeExtension(Fits, ".parquet");

    public string Page => $"{OutputFolder.ReportsName}/{this}.html";

    /// <summary>Every file that a target can have.</summary>
    public string[] Files => [Fits, CompactFits, Csv, Parquet, Page];

    /// <summary>The same for names that differ only in case, since some file systems do not tell those apart.</summary>
    public string Folded => ToString().ToLowerInvariant();

    /// <summary>Names its record and its lock: short and plain whatever the name is, and sorting as the name does.</summary>
    public string Key =>
        $"{string.Concat(Stem.ToLowerInvariant().Take(ReadableKeyLength).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'))}.{Digest.Of(Folded)}";

    /// <summary>The plain name for an input.</summary>
    public static TargetName Of(string source)
    {
        if (Sources.TileOf(source) is { } tile)
        {
            return new($"{Of(Sources.FileOf(source)).Stem}_{tile}");
        }

        var name = Path.GetFileNameWithoutExtension(Unpacked(source)).ToString();
        name = name.EndsWith("_tp", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name;
        return new(name.Length > 0 ? name : "target");
    }

    /// <summary>A path without the ending that gzip or fpack adds.</summary>
    public static ReadOnlySpan<char> Unpacked(ReadOnlySpan<char> path) =>
        path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".fz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    /// <summary>The name for an input whose plain name is not its alone.</summary>
    public TargetName TaggedFor(string source) => this with { Tag = Digest.Of(Sources.FileOf(source))[..8] };

    public override string ToString() => $"{(Folder is null ? "" : $"{Folder}/")}{(Tag is null ? "" : $"{Tag}/")}{Stem}";
}
