using System.Text.RegularExpressions;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>
/// Finds the cells of one record. A quote counts only at the start of a cell: a CSV library would take the one in
/// <c>2" seeing</c> to open a quotation and swallow the rows below, and would not read columns lined up with spaces.
/// </summary>
internal static partial class CellSplitter
{
    /// <summary>As a delimiter, stands for any run of white space.</summary>
    public const char Spaces = ' ';

    /// <summary>The most lines that a quoted cell may run to. Beyond it, its quotation mark is taken for a stray one.</summary>
    public const int LinesInACell = 100;

    /// <summary>Fills <paramref name="cells"/> with each cell's place, less its quotes. False if a quotation is still open at the end.</summary>
    public static bool TrySplit(string record, char delimiter, List<Range> cells)
    {
        cells.Clear();
        for (var at = 0; at <= record.Length; at++)
        {
            while (at < record.Length && char.IsWhiteSpace(record[at]) && (delimiter == Spaces || record[at] != delimiter))
            {
                at++;
            }

            if (at == record.Length && delimiter == Spaces)
            {
                break;
            }

            var start = at;
            var close = -1;
            if (at < record.Length && record[at] == '"')
            {
                close = ClosingQuote(record, at);
                if (close < 0)
                {
                    return false;
                }

                at = close;
            }

            while (at < record.Length && record[at] != delimiter && !(delimiter == Spaces && char.IsWhiteSpace(record[at])))
            {
                at++;
            }

            var wholeCellQuoted = close >= 0 && record.AsSpan((close + 1)..at).IsWhiteSpace();
            cells.Add(wholeCellQuoted ? (start + 1)..close : start..at);
        }

        return true;
    }

    /// <summary>The trimmed cells of one line; none if a quotation is left open.</summary>
    public static string[] Split(string line, char delimiter)
    {
        var cells = new List<Range>();
        return TrySplit(line, delimiter, cells) ? [.. cells.Select(cell => line[cell].Trim())] : [];
    }

    /// <summary>Whether a quoted cell is still open at the end.</summary>
    public static bool IsOpen(string record, char delimiter) => record.Contains('"', StringComparison.Ordinal) && !TrySplit(record, delimiter, []);

    /// <summary>Whether a line holds nothing, as an empty spreadsheet row saved as <c>;;;</c> does.</summary>
    public static bool IsBlank(string line)
    {
        foreach (var c in line)
        {
            if (!char.IsWhiteSpace(c) && c is not (',' or ';' or '|' or '"'))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a line starts with #, perhaps inside the quotes that a spreadsheet added. A row that starts with #REF! or the like is still a row.</summary>
    public static bool IsComment(string line) => line.AsSpan().TrimStart() is ['#', ..] or ['"', '#', ..] && !SpreadsheetError().IsMatch(line);

    private static int ClosingQuote(string record, int open)
    {
        var at = record.IndexOf('"', open + 1);
        while (at >= 0 && at + 1 < record.Length && record[at + 1] == '"')
        {
            at = record.IndexOf('"', at + 2);
        }

        return at;
    }

    [GeneratedRegex(@"^[\s""]*#(N/A|NV|NAME\?|[A-Z/0]{3,}!)""?\s*($|[,;|\t])")]
    private static partial Regex SpreadsheetError();
}
