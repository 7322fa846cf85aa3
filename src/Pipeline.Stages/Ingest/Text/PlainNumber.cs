using System.Globalization;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>Reads numbers as programs write them: with a decimal point, and no separators.</summary>
internal static class PlainNumber
{
    /// <summary>Null unless the text is a finite number.</summary>
    public static double? Real(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    /// <summary>Null unless the text is digits alone, and fits.</summary>
    public static long? Digits(ReadOnlySpan<char> text) => long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : null;
}
