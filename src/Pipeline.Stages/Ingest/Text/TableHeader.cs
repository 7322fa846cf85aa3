using System.Text.RegularExpressions;

namespace Pipeline.Stages.Ingest.Text;

/// <summary>A table's header line, and the delimiter that it shows.</summary>
/// <param name="Line">Its one-based line number.</param>
/// <param name="Delimiter">What parts the cells.</param>
/// <param name="Titles">The cells as written.</param>
internal sealed partial record TableHeader(int Line, char Delimiter, string[] Titles)
{
    private static readonly char[] Delimiters = [',', ';', '\t', '|', CellSplitter.Spaces];

    /// <summary>The titles in lower case, less spaces, punctuation and any unit in brackets: "TIC ID" and "tic_id" are both "ticid".</summary>
    public string[] Keys { get; } = [.. Titles.Select(title => Decoration().Replace(title, "").ToLowerInvariant())];

    /// <summary>Looks among the first lines of a file for one that names every required column; null if none does.</summary>
    /// <param name="lead">The file's first lines.</param>
    /// <param name="required">For each column that must be there, the keys that it goes by. Its values hold digits.</param>
    public static TableHeader? Find(IReadOnlyList<string> lead, string[][] required)
    {
        var content = Enumerable.Range(0, lead.Count).Where(i => !CellSplitter.IsBlank(lead[i])).ToList();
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
                var header = new TableHeader(index + 1, delimiter, CellSplitter.Split(isComment ? lead[index].TrimStart().TrimStart('#') : lead[index], delimiter));
                var columns = required.Select(keys => Array.FindIndex(header.Keys, keys.Contains)).ToArray();
                if (header.Titles.Length < 2 || columns.Contains(-1))
                {
                    continue;
                }

                // Prose such as "TIC targets, by RA" splits into column names too, so the next row must bear a header out.
                var mayBeProse = isComment || delimiter == CellSplitter.Spaces;
                var row = CellSplitter.Split(below ?? "", delimiter);
                if (columns.All(c => c < row.Length && row[c].Any(char.IsAsciiDigit)) && (!mayBeProse || row.Length == header.Titles.Length))
                {
                    return header;
                }

                unconfirmed = mayBeProse ? unconfirmed : header;
            }
        }

        return unconfirmed;
    }

    /// <summary>What the title of a column has in brackets, which may be its unit.</summary>
    public string Bracketed(int column) => Brackets().Match(Titles[column]).Groups[1].Value.Trim();

    // A leading underscore stays: VizieR gives both RAJ2000 and _RAJ2000.
    [GeneratedRegex(@"[\[(].*[\])]|(?!^_)[^A-Za-z0-9]")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"[\[(](.*)[\])]")]
    private static partial Regex Brackets();
}
