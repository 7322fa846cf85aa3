using System.Text.RegularExpressions;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>
/// Walks the rows of a CSV or ECSV table as people save one: with commas, semicolons, tabs, bars or spaces between cells,
/// and with titles, comments and empty rows about.
/// </summary>
internal sealed partial class TextTable : Table
{
    private const int LeadRows = 50;
    private const int LeadCharacters = 1 << 22;

    private readonly TextFile file;
    private readonly string preamble = "";
    private readonly string[] units = [];
    private readonly List<Range> cells = [];

    // Lines that have been read from the file and not yet taken.
    private readonly Queue<string> ahead = [];
    private string record = "";
    private int linesTaken;

    /// <param name="file">A file from which nothing has been read.</param>
    /// <param name="layouts">The header is the line that has the columns of one of these.</param>
    public TextTable(TextFile file, TableLayout[] layouts)
    {
        this.file = file;
        for (int rows = 0, characters = 0; rows < LeadRows && characters < LeadCharacters && file.ReadLine() is { } line;)
        {
            ahead.Enqueue(line);
            characters += line.Length + 1;
            rows += IsContent(line) ? 1 : 0;
        }

        Header = TableHeader.Find([.. ahead], layouts);
        if (Header is not null)
        {
            preamble = string.Join('\n', ahead.Take(Header.Line - 1));
            while (linesTaken < Header.LastLine)
            {
                TakeLine();
            }

            units = TakeUnits();
        }
    }

    /// <summary>Null if no line names the required columns. The file can then be read only by <see cref="NextLine"/>.</summary>
    public TableHeader? Header { get; }

    /// <summary>The one-based line on which the current row starts.</summary>
    public int Line { get; private set; }

    public override ColumnNames Columns => Header?.Columns ?? new([]);

    public override bool RowIsShort => cells.Count <= Array.FindLastIndex(Header!.Titles, title => title.Length > 0);

    protected override string RowPlace => $"line {Line}";

    /// <summary>The unit that an ECSV preamble or a row of units gives a column, or else what its title has in brackets; empty if none does.</summary>
    public override string Unit(int column)
    {
        var title = Header!.Titles[column];
        var declared = preamble.Length == 0 ? Match.Empty
            : Regex.Match(preamble, $@"\bname: *['""]?{Regex.Escape(title)}['""]?[,\n](?:(?!\bname:)[\s\S])*?\bunit: *([^,}}\n]*)");
        return declared.Success ? declared.Groups[1].Value.Trim(' ', '\'', '"')
            : units.Length == Header.Titles.Length && units[column].Length > 0 ? units[column].Trim('[', ']', '(', ')')
            : ColumnNames.Bracketed(title);
    }

    /// <summary>Moves to the next line that is neither blank nor a comment, and returns it; null at the end.</summary>
    /// <exception cref="InputException">It starts with a quotation that is never closed.</exception>
    public string? NextLine()
    {
        while (TakeLine() is { } line)
        {
            Line = linesTaken;

            // A spreadsheet quotes a comment or a title that has a line break in it.
            while (OpenQuotation().IsMatch(line))
            {
                line = Continued(line);
            }

            if (Line < linesTaken && CellSplitter.IsComment(line) && !WholeQuotation().IsMatch(line))
            {
                throw Unclosed();
            }

            if (IsContent(line))
            {
                return line;
            }
        }

        return null;
    }

    /// <summary>Moves to the next row; false at the end. A header that comes again, as in VizieR's files and those joined with cat, is skipped.</summary>
    /// <exception cref="InputException">The row does not fit the header.</exception>
    public override bool NextRow()
    {
        for (var above = linesTaken; NextLine() is { } line; above = linesTaken)
        {
            record = line;
            while (!CellSplitter.TrySplit(record, Header!.Delimiter, cells))
            {
                record = Continued(record);
            }

            var repeatsHeader = RepeatsHeader();
            if (repeatsHeader ? Conflict(TakeUnits(), units) : Line > above + 1 && IsAboveARule())
            {
                throw Fault("a second table starts here, with other columns or units than the first", "Save the one to be used in a file of its own.");
            }

            if (!repeatsHeader)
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

    private static bool Conflict(string[] some, string[] others) => !some.Zip(others, StringComparer.OrdinalIgnoreCase.Equals).All(same => same);

    private static bool IsNumeric(string cell) => cell is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9', >= '0' and <= '9'];

    /// <summary>Takes the row of units and the rule of dashes that VizieR writes under a header, if they are there, and returns the units.</summary>
    private string[] TakeUnits()
    {
        var below = CellSplitter.Split(PeekPastBlanks(), Header!.Delimiter);
        var areUnits = !below.Any(IsNumeric) && below.Any(cell => UsualUnit().IsMatch(cell));
        if (areUnits)
        {
            TakeLine();
        }

        if (IsRule(PeekPastBlanks()))
        {
            TakeLine();
        }

        return areUnits ? below : [];
    }

    private string PeekPastBlanks()
    {
        while (CellSplitter.IsBlank(Peek(0)) && ahead.Count > 0)
        {
            TakeLine();
        }

        return Peek(0);
    }

    /// <summary>Whether the current row is laid out as a header is, over a rule or over units and a rule.</summary>
    private bool IsAboveARule() => !cells.Exists(cell => PlainNumber.Real(record.AsSpan(cell)) is not null) && (IsRule(Peek(0)) || IsRule(Peek(1)));

    private bool IsRule(string line) => line.Contains("--", StringComparison.Ordinal) && line.All(c => c is '-' or ' ' or '"' || c == Header!.Delimiter);

    private string Continued(string lines) => $"{lines}\n{(linesTaken - Line < CellSplitter.LinesInACell ? TakeLine() : null) ?? throw Unclosed()}";

    private InputException Unclosed() => Fault("a quotation mark opens a cell and none closes it", "Close or remove it.");

    /// <summary>A line that has not been taken, counted from 0; empty past the end of the file.</summary>
    private string Peek(int index)
    {
        while (ahead.Count <= index && file.ReadLine() is { } line)
        {
            ahead.Enqueue(line);
        }

        return ahead.ElementAtOrDefault(index) ?? "";
    }

    private string? TakeLine()
    {
        linesTaken++;
        return ahead.TryDequeue(out var line) ? line : file.ReadLine();
    }

    private bool RepeatsHeader()
    {
        for (var column = 0; column < Header!.Titles.Length; column++)
        {
            if (!Text(column).Equals(Header.Titles[column], StringComparison.OrdinalIgnoreCase))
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

    [GeneratedRegex(@"\A\s*""(?>[^""]+|"""")*\z")]
    private static partial Regex OpenQuotation();

    [GeneratedRegex(@"\A\s*""(?>[^""]+|"""")*""(\z|[\s,;|])")]
    private static partial Regex WholeQuotation();

    [GeneratedRegex(@"^[\[(]?(deg|([hd]:m(:s)?|rad|mas|mag|arcsec)($|[\])/]))", RegexOptions.IgnoreCase)]
    private static partial Regex UsualUnit();
}
