using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>Reads TIC numbers, Gaia source numbers and sectors as people write them. None passes through a double.</summary>
internal static partial class StarNumbers
{
    /// <summary>What to do about a TIC number that could not be read.</summary>
    public const string TicRemedy = "Write it in full, as 25155310 or TIC 25155310; in a spreadsheet, format the column as text before filling it.";

    // TIC 8 ends a little above 10^10. Anything longer is another catalogue's number, most often Gaia's.
    private const long LastTic = 99_999_999_999;

    private const int LongestName = 200;

    /// <summary>Reads "25155310", "TIC 25155310", "tic-0025155310" or the "25155310.0" that pandas writes; null otherwise.</summary>
    public static TicId? Tic(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var digits = text.StartsWith("TIC", StringComparison.OrdinalIgnoreCase) ? text[3..].TrimStart("-_:").TrimStart() : text;
        return Whole(digits) is { } value and >= 1 and <= LastTic ? new TicId(value) : null;
    }

    /// <summary>Reads "8", "s0008" or "Sector 8"; null otherwise.</summary>
    public static Sector? Sector(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        var digits = text.StartsWith("sector", StringComparison.OrdinalIgnoreCase) ? text[6..].TrimStart() : text is ['s' or 'S', .. var rest] ? rest : text;
        return Whole(digits) is { } value and >= 1 and <= Targets.Sector.Last ? new Sector((int)value) : null;
    }

    /// <summary>Digits alone, or with ".0" after them; null otherwise. "25.000" is refused, since it may be 25 thousand.</summary>
    public static long? Whole(ReadOnlySpan<char> text) => PlainNumber.Digits(text is [.. var digits, '.', '0'] ? digits : text);

    /// <summary>Whether a text may be a star's name, and is not a number, a position or a spoiled TIC number.</summary>
    public static bool IsName(ReadOnlySpan<char> text) =>
        text.Length <= LongestName && Letter().IsMatch(text) && !NotAName().IsMatch(text) && !TableNumbers.IsMissing(text.Trim());

    /// <summary>Says why a text is not the identifier wanted, as a predicate.</summary>
    public static string WhyNot(string wanted, ReadOnlySpan<char> text) =>
        Exponent().IsMatch(text) ? $"is not a {wanted}: a spreadsheet or a floating-point column has put it in scientific notation, which loses digits" : $"is not a {wanted}";

    [GeneratedRegex(@"[0-9][eE]\+?[0-9]")]
    private static partial Regex Exponent();

    [GeneratedRegex(@"\p{L}")]
    private static partial Regex Letter();

    // The resolver would take a position, and the star there would be found by position.
    [GeneratedRegex(@"\p{Cc}|^\s*(#|TIC(\b|[0-9_])|[-+0-9.,]+E[-+]?[0-9]+\s*$|[0-9]+h\s*[0-9]+m)", RegexOptions.IgnoreCase)]
    private static partial Regex NotAName();
}
