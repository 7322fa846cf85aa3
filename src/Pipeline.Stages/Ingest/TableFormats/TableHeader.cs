namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>A text table's header line, and the delimiter that it shows.</summary>
/// <param name="Line">Its one-based line number.</param>
/// <param name="Delimiter">What parts the cells.</param>
/// <param name="Columns">Its cells.</param>
internal sealed record TableHeader(int Line, char Delimiter, ColumnNames Columns)
{
    private static readonly char[] Delimiters = [',', ';', '\t', '|', CellSplitter.Spaces];

    public string[] Titles => Columns.Titles;

    /// <summary>Its last line, since a quoted title may hold a line break.</summary>
    public int LastLine => Line + Titles.Sum(title => title.Count(letter => letter == '\n'));

    /// <summary>Looks among the first lines of a file for one that names every column of some layout; null if none does.</summary>
    /// <param name="lines">The file's first lines.</param>
    /// <param name="layouts">The values of their columns hold digits, as a rule.</param>
    public static TableHeader? Find(IReadOnlyList<string> lines, TableLayout[] layouts)
    {
        var lead = Records(lines);
        var content = Enumerable.Range(0, lead.Length).Where(i => !CellSplitter.IsBlank(lead[i])).ToList();
        var uncommented = content.Where(i => !CellSplitter.IsComment(lead[i])).ToList();

        // The mission's lists put the header in the last comment above the rows, as in "#TIC_ID,RA,DEC".
        var commented = content.TakeWhile(i => CellSplitter.IsComment(lead[i])).Reverse();
        TableHeader? unconfirmed = null;
        foreach (var index in uncommented.Concat(commented))
        {
            var isComment = CellSplitter.IsComment(lead[index]);
            var below = uncommented.Where(i => i > index).Select(i => lead[i]).FirstOrDefault();
            foreach (var delimiter in Delimiters)
            {
                var header = new TableHeader(index + 1, delimiter, new(CellSplitter.Split(isComment ? lead[index].TrimStart().TrimStart('#') : lead[index], delimiter)));
                var matches = layouts.Select(header.Columns.Find).OfType<int[]>().ToList();
                if (header.Titles.Length < 2 || matches.Count == 0)
                {
                    continue;
                }

                // Prose such as "TIC targets, by RA" splits into column names too, so the next row must bear a header out.
                var mayBeProse = isComment || delimiter == CellSplitter.Spaces;
                var row = CellSplitter.Split(below ?? "", delimiter);
                if (matches.Exists(columns => columns.All(c => c < row.Length && row[c].Any(char.IsAsciiDigit))) && (!mayBeProse || row.Length == header.Titles.Length))
                {
                    return header;
                }

                unconfirmed ??= mayBeProse ? null : header;
            }
        }

        return unconfirmed;
    }

    /// <summary>The lines, with each quoted cell moved whole to the line where it starts, so that none of its text can pass for a header.</summary>
    private static string[] Records(IReadOnlyList<string> lines)
    {
        var records = lines.ToArray();
        for (var first = 0; first < records.Length; first++)
        {
            var line = records[first];
            var delimiter = line.AsSpan().TrimStart() is ['#', ..] ? default : Array.Find(Delimiters, delimiter => CellSplitter.IsOpen(line, delimiter));
            var record = line;
            for (var last = first + 1; delimiter != default && last < Math.Min(records.Length, first + CellSplitter.LinesInACell); last++)
            {
                record += "\n" + records[last];
                if (!CellSplitter.IsOpen(record, delimiter))
                {
                    records[first] = record;
                    Array.Fill(records, "", first + 1, last - first);
                    break;
                }
            }
        }

        return records;
    }
}
