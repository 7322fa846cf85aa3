using System.Text.RegularExpressions;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>The columns that make a table one of some kind.</summary>
/// <param name="Required">For each of them, the keys that it goes by; see <see cref="ColumnNames.Keys"/>.</param>
internal sealed record TableLayout(params string[][] Required);

/// <summary>What a table's columns are called.</summary>
/// <param name="Titles">As written.</param>
internal sealed partial record ColumnNames(string[] Titles)
{
    /// <summary>The titles in lower case, less spaces, punctuation and any unit in brackets: "TIC ID" and "tic_id" are both "ticid".</summary>
    public string[] Keys { get; } = [.. Titles.Select(title => Decoration().Replace(title, "").ToLowerInvariant())];

    /// <summary>Where a layout's columns are; null unless all are there.</summary>
    public int[]? Find(TableLayout layout)
    {
        var columns = Array.ConvertAll(layout.Required, keys => Array.FindIndex(Keys, keys.Contains));
        return columns.Contains(-1) ? null : columns;
    }

    /// <summary>What a title or a unit has in brackets; empty if it has none.</summary>
    public static string Bracketed(string text) => Brackets().Match(text).Groups[1].Value.Trim();

    // A leading underscore stays: VizieR gives both RAJ2000 and _RAJ2000.
    [GeneratedRegex(@"[\[(].*[\])]|(?!^_)[^A-Za-z0-9]")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"[\[(](.*)[\])]")]
    private static partial Regex Brackets();
}
