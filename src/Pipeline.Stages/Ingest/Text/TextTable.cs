using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>
/// Walks the rows of a CSV or ECSV table as people save one: with commas, semicolons, tabs, bars or spaces between cells,
/// and with titles, comments and empty rows about.
/// </summary>
internal sealed class TextTable
{
    private const int LeadRows = 50;
    private const int LeadCharacters = 1 << 22;
    private const int LinesInACell = 100;

    private readonly TextFile file;
    private readonly List<string> lead = [];
    private readonly List<Range> cells = [];
    private readonly TableNumbers numbers = new();
    private string record = "";
    private int linesTaken;

    /// <param name="file">A file from which nothing has been read.</param>
    /// <param name="required">For each column that marks the header, the keys that it goes by; see <see cref="TableHeader.Keys"/>.</param>
    public TextTable(TextFile file, params string[][] required)
    {
        this.file = file;
        for (int rows = 0, characters = 0; rows < LeadRows && characters < LeadCharacters && file.ReadLine() is { } line;)
        {
            lead.Add(line);
            characters += line.Length + 1;
            rows += IsContent(line) ? 1 : 0;
        }

        Header = TableHeader.Find(lead, required);
        linesTaken = Header is null ? 0 : EndOfHeader(Header);
    }

    /// <summary>Null if no line names the required columns. The file can then be read only by <see cref="NextLine"/>.</summary>
    public TableHeader? Header { get; }

    /// <summary>The one-based line on which the current row starts.</summary>
    public int Line { get; private set; }

    /// <summary>Whether the current row stops before the last named column.</summary>
    public bool RowIsShort => cells.Count <= Array.FindLastIndex(Header!.Titles, title => title.Length > 0);

    /// <summary>The column that goes by the first of these keys to be present; null if none is.</summary>
    /// <exception cref="InputException">Two columns go by that key.</exception>
    public int? Column(params string[] keys)
    {
        if (keys.FirstOrDefault(Header!.Keys.Contains) is not { } key)
        {
            return null;
        }

        int first = Array.IndexOf(Header.Keys, key), last = Array.LastIndexOf(Header.Keys, key);
        return first == last ? first : throw file.Fault(
            Header.Line, $"columns {first + 1} and {last + 1} are both called {Excerpt.Of(Header.Titles[first])}", "Rename or remove the one not to be used.");
    }

    /// <summary>The unit that an ECSV preamble gives a column, or else what its title has in brackets; empty if neither.</summary>
    public string Unit(int column)
    {
        var preamble = string.Join('\n', lead.Take(Header!.Line - 1));
        var declared = Regex.Match(preamble, $@"\bname: *['""]?{Regex.Escape(Header.Titles[column])}['""]?[,\n](?:(?!\bname:)[\s\S])*?\bunit: *([^,}}\n]*)");
        return declared.Success ? declared.Groups[1].Value.Trim(' ', '\'', '"') : Header.Bracketed(column);
    }

    /// <summary>Moves to the next line that is neither blank nor a comment, and returns it; null at the end.</summary>
    public string? NextLine()
    {
        while (TakeLine() is { } line)
        {
            if (IsContent(line))
            {
                Line = linesTaken;
                return line;
            }
        }

        return null;
    }

    /// <summary>Moves to the next row; false at the end. A header that comes again, as in files joined with cat, is passed over.</summary>
    /// <exception cref="InputException">The row does not fit the header.</exception>
    public bool NextRow()
    {
        while (NextLine() is { } line)
        {
            record = line;
            while (!CellSplitter.TrySplit(record, Header!.Delimiter, cells))
            {
                record += "\n" + ((linesTaken - Line < LinesInACell ? TakeLine() : null)
                    ?? throw Fault("a quotation mark opens a cell and none closes it", "Close or remove it."));
            }

            if (!RepeatsHeader())
            {
                RequireNoSurplus();
                return true;
            }
        }

        return false;
    }

    /// <summary>A cell of the current row, trimmed; empty where there is no such column or cell.</summary>
    public ReadOnlySpan<char> Text(int? column) => column < cells.Count ? record.AsSpan(cells[column.Value]).Trim() : [];

    /// <summary>A cell of the current row as a number; null where it is empty or marked as missing.</summary>
    /// <exception cref="InputException">It is something else, or is ambiguous.</exception>
    public double? Number(int? column) => numbers.Parse(Text(column), Line, out var value) is { } problem
        ? throw Fault(column!.Value, problem, "Write numbers with one kind of decimal mark and no thousands separator; leave unknown ones empty.")
        : value;

    /// <summary>An error that names the file and the current line.</summary>
    public InputException Fault(string cause, string remedy) => file.Fault(Line, cause, remedy);

    /// <summary>An error that names the file, the current line, a column and its value.</summary>
    public InputException Fault(int column, string problem, string remedy) =>
        Fault($"{Excerpt.Of(Text(column))} in column {Excerpt.Of(Header!.Titles[column])} {problem}", remedy);

    private static bool IsContent(string line) => !CellSplitter.IsBlank(line) && !CellSplitter.IsComment(line);

    /// <summary>A row of units and a rule of dashes, such as VizieR writes, belong to the header.</summary>
    private int EndOfHeader(TableHeader header)
    {
        var end = header.Line;
        var cells = CellSplitter.Split(lead.ElementAtOrDefault(end) ?? "", header.Delimiter);
        if (cells.Any(cell => cell.TrimStart('[', '(').StartsWith("deg", StringComparison.OrdinalIgnoreCase)) && !cells.Any(cell => cell is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9', >= '0' and <= '9']))
        {
            end++;
        }

        var below = lead.ElementAtOrDefault(end) ?? "";
        return below.Contains("--", StringComparison.Ordinal) && below.All(c => c is '-' or ' ' || c == header.Delimiter) ? end + 1 : end;
    }

    private string? TakeLine() => linesTaken++ < lead.Count ? lead[linesTaken - 1] : file.ReadLine();

    private bool RepeatsHeader()
    {
        for (var column = 0; column < Header!.Titles.Length; column++)
        {
            if (!Text(column).SequenceEqual(Header.Titles[column]))
            {
                return false;
            }
        }

        return true;
    }

    private void RequireNoSurplus()
    {
        for (var column = Header!.Titles.Length; column < cells.Count; column++)
        {
            if (Text(column) is not ([] or ['#', ..]))
            {
                throw Fault(
                    $"the row has {cells.Count} cells but the header has {Header.Titles.Length}",
                    "A cell that holds the delimiter, such as a number with a decimal comma, needs quotes.");
            }

            if (!Text(column).IsEmpty)
            {
                return;
            }
        }
    }
}
