using System.Globalization;
using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>
/// The archive's name for a pixel file and its light curve. One can be made only from text that fits the mission's patterns,
/// so a name from a server or a script is always safe to use as a file name.
/// </summary>
internal sealed partial record ProductName : IArchiveFile
{
    private readonly string stem;

    private ProductName(string stem, TicId tic, Sector sector, Cadence cadence)
    {
        this.stem = stem;
        Tic = tic;
        Sector = sector;
        Cadence = cadence;
    }

    public TicId Tic { get; }

    public Sector Sector { get; }

    public Cadence Cadence { get; }

    public string PixelFile => $"{stem}tp.fits";

    public string LightCurve => $"{stem}lc.fits";

    /// <summary>From the name of either file; null for any other text.</summary>
    public static ProductName? Parse(string fileName)
    {
        if (Pattern().Match(fileName) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var cadence = parts["fast"].Success ? Cadence.TwentySecond : fileName[0] == 'h' ? Cadence.FullFrame : Cadence.TwoMinute;
        var tic = new TicId(long.Parse(parts["tic"].ValueSpan, CultureInfo.InvariantCulture));
        return new(parts["stem"].Value, tic, new(int.Parse(parts["sector"].ValueSpan, CultureInfo.InvariantCulture)), cadence);
    }

    /// <summary>A TESS-SPOC name, which unlike SPOC's needs no search.</summary>
    public static ProductName FullFrame(TicId tic, Sector sector) =>
        new($"hlsp_tess-spoc_tess_phot_{tic.Value:D16}-s{sector.Number:D4}_tess_v1_", tic, sector, Cadence.FullFrame);

    public SuppliedFacts AddTo(SuppliedFacts facts) => facts with { Sector = Sector };

    /// <summary>MAST's identifier for <see cref="PixelFile"/> or <see cref="LightCurve"/>.</summary>
    public string UriOf(string fileName) => Cadence == Cadence.FullFrame
        ? $"mast:HLSP/tess-spoc/s{Sector.Number:D4}/target/{string.Join('/', $"{Tic.Value:D16}".Chunk(4).Select(group => new string(group)))}/{fileName}"
        : $"mast:TESS/product/{fileName}";

    [GeneratedRegex(
        """
        \A(?<stem>
            tess[0-9]{13}-s(?<sector>[0-9]{4})-(?<tic>[0-9]{16})-[0-9]{4}-[a-z]_(?<fast>fast-)?
          | hlsp_tess-spoc_tess_phot_(?<tic>[0-9]{16})-s(?<sector>[0-9]{4})_tess_v[0-9]{1,2}_
        )(tp|lc)\.fits\z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();
}
