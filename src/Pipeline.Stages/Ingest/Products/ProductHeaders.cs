using System.Globalization;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Products;

/// <summary>A product's primary header and its first extension's, read as one. Real files give some numbers as text.</summary>
/// <param name="Primary">The primary header.</param>
/// <param name="Extension">The first extension's header; empty if there is none.</param>
/// <param name="Table">The first extension's columns, if it is a table.</param>
internal sealed record ProductHeaders(FitsHeader Primary, FitsHeader Extension, FitsTable? Table)
{
    /// <summary>The keyword that marks our light curves, and gives their format's version.</summary>
    public const string FormatKeyword = "JPFORMAT";

    /// <summary>The keyword that marks, among our light curves, those joined from several results.</summary>
    public const string JoinedKeyword = "JOINED";

    /// <summary>The flux columns that make a table a light curve.</summary>
    private static readonly string[] CurveColumns = ["FLUX", "PDCSAP_FLUX", "SAP_FLUX", "KSPSAP_FLUX", "DET_FLUX"];

    public ProductKind Kind =>
        Primary.Find(FormatKeyword) is not null ? ProductKind.OwnOutput
        : Primary.GetString("DATATYPE") == "PRF" || Primary.Find("CCD_RREF") is not null ? ProductKind.Prf
        : Table is null && Extension.GetInteger("NAXIS") == 4 && Extension.GetInteger("NAXIS1") <= 2 ? ProductKind.Cube
        : IsFullFrame(Primary) || IsFullFrame(Extension) ? ProductKind.FullFrame
        : Table?.Find("TIME") is null || OtherMission is not null ? ProductKind.Other
        : Table.Find("FLUX") is { Count: > 1 } or { Dimensions.Count: > 1 } ? ProductKind.PixelFile
        : CurveColumns.Any(name => Table.Find(name) is not null) ? ProductKind.ReferenceCurve
        : ProductKind.Other;

    /// <summary>What the file is, to follow "it is".</summary>
    public string Description => Kind switch
    {
        ProductKind.PixelFile => "a target pixel file",
        ProductKind.ReferenceCurve => "a light curve",
        ProductKind.OwnOutput when Primary.Find(JoinedKeyword) is not null => "a light curve that jointphot joined from several results",
        ProductKind.OwnOutput => "a light curve made by jointphot",
        ProductKind.Prf => "a PRF template",
        ProductKind.Cube => "a cube of full frames",
        ProductKind.FullFrame => "a single full frame",
        _ when OtherMission is { } mission => $"a product of {mission}",
        _ => Table is null ? "a FITS file without a table in its first extension" : "a FITS table without TIME and FLUX columns",
    };

    public TargetIdentity Identity => new(
        Tic,
        Whole("SECTOR", 1, Sector.Last) is { } sector ? new Sector((int)sector) : null,
        (Whole("CAMERA", 1, 4), Whole("CCD", 1, 4)) is ({ } camera, { } ccd) ? new Detector((int)camera, (int)ccd) : null,
        PositionIn(Extension) ?? PositionIn(Primary), // SPOC applies proper motion in the extension only.
        MagnitudeIn(Primary) ?? MagnitudeIn(Extension));

    /// <summary>The Julian date at which TIME is zero, if the headers give it.</summary>
    public double? TimeReference => Number("BJDREFI") is { } whole ? whole + (Number("BJDREFF") ?? 0) : Number("BJDREF");

    /// <summary>The target's place as the primary header alone gives it.</summary>
    public SkyPosition? PrimaryPosition => PositionIn(Primary);

    /// <summary>Whether it was cut from full frames, as by TESScut.</summary>
    public bool IsCutout => Mentions("CREATOR", "astrocut") || Table?.Find("FFI_FILE") is not null || (!Mentions("CREATOR", "TargetPixel") && Mentions("ORIGIN", "STScI"));

    /// <summary>Whether TIMEDEL is the 20 s or 2 minutes of SPOC's own targets, and not a full frame's.</summary>
    public bool IsShortCadence => Number("TIMEDEL") * TimeSpan.SecondsPerDay < 150;

    public bool IsSimulated => Flag("SIMDATA") == true;

    private string? OtherMission => Text("TELESCOP") is { } name
        ? name.Contains("TESS", StringComparison.OrdinalIgnoreCase) ? null : name
        : TimeReference == 2_454_833 ? "Kepler, whose times count from BJD 2454833" : null;

    private TicId? Tic
    {
        get
        {
            const long Greatest = 9_999_999_999_999_999;
            var name = Text("OBJECT").AsSpan();
            var named = name.StartsWith("TIC", StringComparison.OrdinalIgnoreCase) ? PlainNumber.Digits(name[3..].TrimStart()) : null;
            return (Whole("TICID", 1, Greatest) ?? Whole("TARGETID", 1, Greatest) ?? named) is > 0 and <= Greatest and var id ? new TicId(id) : null;
        }
    }

    /// <summary>Reads both headers. The reader moves from the primary header to the extension, whose data are not read.</summary>
    public static ProductHeaders Read(FitsReader reader)
    {
        var primary = reader.Header;
        return FitsOpener.MoveToExtension(reader) ? new(primary, reader.Header, reader.Table) : new(primary, new FitsHeader(), null);
    }

    /// <summary>A number from the extension, else from the primary header.</summary>
    public double? Number(string keyword) => NumberIn(Extension, keyword) ?? NumberIn(Primary, keyword);

    /// <summary>Text that is not blank, from the primary header, else from the extension.</summary>
    public string? Text(string keyword) => TextIn(Primary, keyword) ?? TextIn(Extension, keyword);

    /// <summary>Whether a keyword's text contains a word, in any case.</summary>
    public bool Mentions(string keyword, string word) => Text(keyword)?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>A logical value, which some TESScut files give as 0 or 1.</summary>
    public bool? Flag(string keyword) => Extension.GetBoolean(keyword) ?? Primary.GetBoolean(keyword)
        ?? (Number(keyword) is { } number ? number != 0 : Text(keyword)?.ToUpperInvariant() switch
        {
            "T" or "TRUE" => true,
            "F" or "FALSE" => false,
            _ => null,
        });

    // fpack keeps the image's size under other names.
    private static bool IsFullFrame(FitsHeader header) => (header.GetInteger("ZNAXIS1") ?? header.GetInteger("NAXIS1")) == CcdPosition.FrameColumns
        && (header.GetInteger("ZNAXIS2") ?? header.GetInteger("NAXIS2")) == CcdPosition.FrameRows && header.GetString("TTYPE1") != "TIME";

    private static string? TextIn(FitsHeader header, string keyword) => header.GetString(keyword)?.Trim() is { Length: > 0 } text ? text : null;

    private static double? NumberIn(FitsHeader header, string keyword) => header.GetDouble(keyword) ?? PlainNumber.Real(header.GetString(keyword));

    private static SkyPosition? PositionIn(FitsHeader header) =>
        (NumberIn(header, "RA_OBJ"), NumberIn(header, "DEC_OBJ")) is ( >= -360 and <= 360 and var ra, >= -90 and <= 90 and var dec) ? new SkyPosition(ra, dec) : null;

    private long? Whole(string keyword, long least, long most)
    {
        return In(Primary) ?? In(Extension);

        long? In(FitsHeader header) =>
            (header.GetInteger(keyword) ?? (long.TryParse(header.GetString(keyword), CultureInfo.InvariantCulture, out var parsed) ? parsed : null)) is { } value
            && value >= least && value <= most ? value : null;
    }

    // TESScut writes 0 as a placeholder, in every header.
    private static double? MagnitudeIn(FitsHeader header) => NumberIn(header, "TESSMAG") is { } magnitude and > -5 and < 30 and not 0 ? magnitude : null;
}
