using System.Globalization;
using Photometry.Core.Geometry;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Settings.Parsing;

/// <summary>Parses settings' values. A <see cref="FormatException"/>'s message is a sentence that says what would do.</summary>
internal static class SettingValues
{
    /// <summary>Stands between the items of a setting that is a list.</summary>
    public const char ItemSeparator = ';';

    private const double LargestRadius = 1000;

    /// <summary>The index of a word among <paramref name="words"/>, whatever its case.</summary>
    public static int Choice(string text, params string[] words) =>
        Array.IndexOf(words, text.Trim().ToLowerInvariant()) is >= 0 and var index
            ? index
            : throw new FormatException($"Give {string.Join(", ", words[..^1])} or {words[^1]}.");

    public static bool Switch(string text) => Choice(text, "true", "false") == 0;

    public static int Integer(string text, int least, int most) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most
            ? value
            : throw new FormatException($"Give a whole number from {least} to {most}.");

    public static double Number(string text, double least, double most, string unit) =>
        Numbers(text, ',') is [var value] && value >= least && value <= most
            ? value
            : throw new FormatException($"Give a number of {unit} from {least} to {most}.");

    public static int Quality(string text) =>
        QualityMasks.Parse(text) ?? throw new FormatException("Give none, default, hard, hardest or a bit mask as a whole number.");

    public static CcdPosition CcdPlace(string text) => Numbers(text, ',') is [var column, var row] && new CcdPosition(column, row) is { IsInFrame: true } place
        ? place
        : throw new FormatException($"Give a column up to {CcdPosition.FrameColumns} and a row up to {CcdPosition.FrameRows}, from 1, such as 1204.3,803.8.");

    public static StampPosition Pixel(string text) =>
        Numbers(text, ',') is [var x, var y] ? new(x, y) : throw new FormatException("Give a zero-based column and row, such as 4.2,3.9.");

    public static ApertureSettings Aperture(ApertureSettings settings, string text)
    {
        settings = settings with { Radius = 0, Mask = null };
        return text.Trim().ToUpperInvariant() switch
        {
            "AUTO" => settings with { Aperture = ApertureChoice.Auto },
            "SPOC" => settings with { Aperture = ApertureChoice.Spoc },
            "SNR" => settings with { Aperture = ApertureChoice.Snr },
            _ when Numbers(text, ',') is [> 0 and <= LargestRadius and var radius] => settings with { Aperture = ApertureChoice.Radius, Radius = radius },
            var rows when PixelMask.Parse(rows) is { } mask => settings with { Aperture = ApertureChoice.Mask, Mask = mask },
            _ => throw new FormatException(
                "Give auto, spoc, snr or a radius in pixels, such as 1.5; or a mask with a pixel or more in it, such as 010/111/010."),
        };
    }

    public static ApertureSettings Annulus(ApertureSettings settings, string text) => text.Trim().ToUpperInvariant() switch
    {
        "AUTO" => settings with { Annulus = AnnulusChoice.Auto, InnerRadius = 0, OuterRadius = 0 },
        "SPOC" => settings with { Annulus = AnnulusChoice.Spoc, InnerRadius = 0, OuterRadius = 0 },
        _ when Numbers(text, ':') is [>= 0 and var inner, <= LargestRadius and var outer] && inner < outer =>
            settings with { Annulus = AnnulusChoice.Radii, InnerRadius = inner, OuterRadius = outer },
        _ => throw new FormatException("Give auto, spoc or two radii in pixels, the inner first, such as 3:5."),
    };

    public static TimeWindow[] Windows(string text) => Array.ConvertAll(
        Items(text, ',', ItemSeparator),
        item => Numbers(item, ':') is [var start, var end] && TessDays(start) < TessDays(end)
            ? new TimeWindow(TessDays(start), TessDays(end))
            : throw new FormatException("Give each window as START:END in BTJD (BJD - 2457000), the start first, such as 1654:1659,1659:1661."));

    public static TransitMask[] Transits(string text) => Array.ConvertAll(Items(text, ItemSeparator), Transit);

    public static string[] Items(string text, params char[] separators) =>
        text.Split(separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public static string Path(string text) =>
        text.Trim().Length > 0 && !text.Contains('\0', StringComparison.Ordinal) ? text : throw new FormatException("Give a path.");

    private static TransitMask Transit(string text) => Numbers(text, ',') switch
    {
        [var period, var epoch, var duration] when MaskPlausibility.IsSwapped(period, epoch) => throw new FormatException(
            $"The period and the epoch look swapped: give PERIOD,EPOCH,DURATION, as {epoch},{period},{duration}. If they are not, give the epoch as a full BJD."),
        [var period, var epoch, > 0 and var duration] when duration < period => new(period, TessDays(epoch), duration),
        _ => throw new FormatException("Give PERIOD,EPOCH,DURATION, all in days, with the duration under the period, such as 3.29,1327.41,0.14."),
    };

    // Catalogues of planets quote whole Julian dates, which cannot be mistaken for the mission's days. Some quote an MJD or
    // BJD - 2400000, which cannot be told apart, and which would put a transit's mask at the wrong phase.
    private static double TessDays(double time) => time switch
    {
        > TessTime.LeastJulianDate => time - TessTime.Zero,
        > TessTime.Reach => throw new FormatException($"{time} looks like a modified or reduced Julian date. Give BTJD (BJD - 2457000), or the full BJD."),
        _ => time,
    };

    // Null unless every part is a finite number.
    private static double[]? Numbers(string text, char separator)
    {
        var parts = text.Split(separator);
        var numbers = new double[parts.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            if (PlainNumber.Real(parts[i]) is not { } number)
            {
                return null;
            }

            numbers[i] = number;
        }

        return numbers;
    }
}
