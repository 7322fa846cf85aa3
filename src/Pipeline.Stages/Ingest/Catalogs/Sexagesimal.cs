using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Reads angles such as 05:37:09.9, -80 28 09, 05h37m09.9s and −80°28′09″; and, without seconds, SIMBAD's rougher 05 37.2 and +15 07.</summary>
internal static partial class Sexagesimal
{
    /// <summary>Matches one angle with its seconds. Its groups are not captured.</summary>
    public const string Pattern = Leading + @"[0-5]?[0-9](?:\s*[:mM'′’]\s*|\s+)[0-5]?[0-9](?:[.,][0-9]+|\.)?(?:[sS""″”]|'')?";

    /// <summary>Matches one angle that ends with its minutes.</summary>
    public const string MinutesPattern = Leading + @"[0-5][0-9](?:\.[0-9]+)?[mM'′’]?";

    private const string Leading = @"[-+\u2212]?[0-9]{1,3}(?:\s*[:hHdD°º]\s*|\s+)";

    // Most cells have none of these, and are spared the pattern.
    private static readonly SearchValues<char> MinuteMarks = SearchValues.Create(": \tmM'′’");

    /// <summary>A right ascension in degrees. Its first part is hours, unless it is marked as degrees. Null if the text is not sexagesimal.</summary>
    public static double? RightAscension(ReadOnlySpan<char> text) => Value(text) * (text.ContainsAny("dD°º") ? 1 : 15);

    /// <summary>A declination in degrees; null if the text is not sexagesimal, or is marked as hours.</summary>
    public static double? Declination(ReadOnlySpan<char> text) => text.ContainsAny('h', 'H') ? null : Value(text);

    // The sign is read apart from the first number, which may be -00.
    private static double? Value(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny(MinuteMarks) || !Whole().IsMatch(text))
        {
            return null;
        }

        var parts = Part().Matches(text.ToString()).Select(part => double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)).ToArray();
        return (text[0] is '-' or '\u2212' ? -1 : 1) * (parts[0] + (parts[1] / 60) + (parts.ElementAtOrDefault(2) / 3600));
    }

    [GeneratedRegex($@"\A(?:{Pattern}|{MinutesPattern})\z")]
    private static partial Regex Whole();

    [GeneratedRegex("[0-9]+([.,][0-9]+)?")]
    private static partial Regex Part();
}
