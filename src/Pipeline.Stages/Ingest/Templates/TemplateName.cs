using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Templates;

/// <summary>The mission's sets of PRF templates, by the first sector that each serves.</summary>
internal enum TemplateEpoch
{
    /// <summary>Sectors 1 to 3.</summary>
    Sector1 = 1,

    /// <summary>Sector 4 and later.</summary>
    Sector4 = 4,
}

/// <summary>One of the mission's 800 PRF templates.</summary>
/// <param name="Epoch">Its set.</param>
/// <param name="Detector">Its CCD.</param>
/// <param name="Row">Its node's row, one of <see cref="Rows"/>.</param>
/// <param name="Column">Its node's column, one of <see cref="Columns"/>.</param>
internal sealed record TemplateName(TemplateEpoch Epoch, Detector Detector, int Row, int Column)
{
    /// <summary>The nodes' rows. They are not evenly spaced.</summary>
    public static ReadOnlySpan<int> Rows => [1, 513, 1025, 1536, 2048];

    /// <summary>The nodes' columns, which count the frame's 44 leading ones.</summary>
    public static ReadOnlySpan<int> Columns => [45, 557, 1069, 1580, 2092];

    public string FileName => $"tess{Stamp}-prf-{Detector.Camera}-{Detector.Ccd}-row{Row:D4}-col{Column:D4}.fits";

    /// <summary>Its folder below the archive's prf_fitsfiles, with a forward slash.</summary>
    public string Folder => $"{EpochFolder(Epoch)}/cam{Detector.Camera}_ccd{Detector.Ccd}";

    /// <summary>Its path below the archive's prf_fitsfiles, with forward slashes.</summary>
    public string RelativePath => $"{Folder}/{FileName}";

    // The second in which the mission exported each CCD's files.
    private string Stamp => (Epoch, (10 * Detector.Camera) + Detector.Ccd) switch
    {
        (TemplateEpoch.Sector1, <= 23) => "2018243163600",
        (TemplateEpoch.Sector1, _) => "2018243163601",
        (_, 11) => "2019107181900",
        (_, <= 31) => "2019107181901",
        _ => "2019107181902",
    };

    public static TemplateEpoch EpochOf(Sector sector) => sector.Number < 4 ? TemplateEpoch.Sector1 : TemplateEpoch.Sector4;

    /// <summary>
    /// The template that a path names, plain or .gz; null for any other file. The epoch is told by the date in the name,
    /// or, if that is not the mission's, by a start_s0001 or start_s0004 folder above it.
    /// </summary>
    public static TemplateName? Parse(string path)
    {
        var file = Path.GetFileName(path);
        var stem = file.EndsWith(".fits", StringComparison.Ordinal) ? file[..^5] : file.EndsWith(".fits.gz", StringComparison.Ordinal) ? file[..^8] : "";
        if (stem.Split('-') is not [var stamp, "prf", var camera, var ccd, var row, var column] || !stamp.StartsWith("tess", StringComparison.Ordinal))
        {
            return null;
        }

        var early = path.LastIndexOf(EpochFolder(TemplateEpoch.Sector1), StringComparison.Ordinal);
        var late = path.LastIndexOf(EpochFolder(TemplateEpoch.Sector4), StringComparison.Ordinal);
        TemplateEpoch? epoch = stamp.StartsWith("tess2018243", StringComparison.Ordinal) ? TemplateEpoch.Sector1
            : stamp.StartsWith("tess2019107", StringComparison.Ordinal) ? TemplateEpoch.Sector4
            : early == late ? null : early > late ? TemplateEpoch.Sector1 : TemplateEpoch.Sector4;
        var name = new TemplateName(epoch.GetValueOrDefault(), new(After("", camera), After("", ccd)), After("row", row), After("col", column));
        return epoch is not null && name.Detector is { Camera: >= 1 and <= 4, Ccd: >= 1 and <= 4 } && Rows.Contains(name.Row) && Columns.Contains(name.Column)
            ? name
            : null;
    }

    private static string EpochFolder(TemplateEpoch epoch) => $"start_s{(int)epoch:D4}";

    private static int After(string prefix, string text) =>
        text.StartsWith(prefix, StringComparison.Ordinal) && PlainNumber.Digits(text.AsSpan(prefix.Length)) is <= int.MaxValue and var number ? (int)number : 0;
}
