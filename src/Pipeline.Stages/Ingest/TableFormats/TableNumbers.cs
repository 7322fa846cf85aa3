using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>
/// Reads the numbers of one table. Its decimal mark is a point or a comma, but not both: beside 63,37, the text 1.234 may
/// be a thousand and more.
/// </summary>
/// <param name="rowPlace">Says where the current row is, for messages.</param>
internal sealed class TableNumbers(Func<string> rowPlace)
{
    private static readonly string[] MissingMarks = ["nan", "null", "none", "na", "n/a", "#n/a", "<na>", "-", "--"];

    private (char Mark, string Place)? decimalMark;

    /// <summary>Whether a cell is empty, or says that its value is unknown.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (var mark in MissingMarks)
        {
            if (text.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return text.IsEmpty;
    }

    /// <summary>Returns what is wrong with the text, as a predicate; null if it is a finite number or is missing.</summary>
    public string? Parse(ReadOnlySpan<char> text, out double? value)
    {
        value = null;
        if (IsMissing(text))
        {
            return null;
        }

        var plain = text.ContainsAny(',', '\u2212') ? text.ToString().Replace(',', '.').Replace('\u2212', '-') : text;
        if (PlainNumber.Real(plain) is not { } number)
        {
            return "is not a number";
        }

        if (text.IndexOfAny('.', ',') is >= 0 and var at)
        {
            decimalMark ??= (text[at], rowPlace());
            if (decimalMark.Value.Mark != text[at])
            {
                return $"is ambiguous, because {decimalMark.Value.Place} has \"{decimalMark.Value.Mark}\" as its decimal mark";
            }
        }

        value = number;
        return null;
    }
}
