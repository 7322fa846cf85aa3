using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>
/// Walks the rows of a CSV or ECSV table as people save one: with commas, semicolons, tabs, bars or spaces between cells,
/// and with titles, comments and empty rows about.
/// </summary>
internal sealed class TextTable : Table
{
    private const int LeadRows = 50;
    private const int LeadCharacters = 1 << 22;
    private const int LinesInACell = 100;

    private readonly TextFile file;
    private readonly List<string> lead = [];
    private readonly List<Range> cells = [];
    private string record = "";
    private int linesTaken;

    /// <param name="file">A file from which nothing has been read.</param>
    /// <param name="layouts">The header is the line that has the columns of one of these.</param>
    public TextTable(TextFile file, TableLayout[] layouts)
    {
        this.file = file;
        for (int rows = 0, characters = 0; rows < LeadRows && characters < LeadCharacters && file.ReadLine() is { } line;)
        {
            lead.Add(line);
            characters += line.Length + 1;
            rows += IsContent(line) ? 1 : 0;
        }

        Header = TableHeader.Find(lead, layouts);
        linesTaken = Header is null ? 0 : EndOfHeader(Header);
    }

    /// <summary>Null if no line names the required columns. The file can then be read only by <see cref="NextLine"/>.</summary>
    public TableHeader? Header { get; }

    /// <summary>The one-based line on which the current row starts.</summary>
    public int Line { get; private set; }

    public override ColumnNames Columns => Header?.Columns ?? new([]);

    public override bool RowIsShort => cells.Count <= Array.FindLastIndex(Header!.Titles, title => title.Length > 0);

    protected override string RowPlace => $"line {Line}";

    /// <summary>The unit that an ECSV preamble gives a column, or else what its title has in brackets; empty if neither.</summary>
    public override string Unit(int column)
    {
        var preamble = string.Join('\n', lead.Take(Header!.Line - 1));
        var declared = Regex.Match(preamble, $@"\bname: *['""]?{Regex.Escape(Header.Titles[column])}['""]?[,\n](?:(?!\bname:)[\s\S])*?\bunit: *([^,}}\n]*)");
        return declared.Success ? declared.Groups[1].Value.Trim(' ', '\'', '"') : ColumnNames.Bracketed(Header.Titles[column]);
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

    /// <summary>Moves to the next row; false at the end. A header that comes again, as in files joined with cat, is skipped.</summary>
    /// <exception cref="InputException">The row does not fit the header.</exception>
    public override bool NextRow()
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

    public override ReadOnlySpan<char> Text(int? column) => column < cells.Count ? record.AsSpan(cells[column.Value]).Trim() : [];

    public override InputException Fault(string cause, string remedy) => FaultAt(Line, cause, remedy);

    public override InputException HeaderFault(string cause, string remedy) => FaultAt(Header!.Line, cause, remedy);

    public InputException FaultAt(int line, string cause, string remedy) => file.Fault(line, cause, remedy);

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
