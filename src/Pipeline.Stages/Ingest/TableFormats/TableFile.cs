using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>Opens a user's table, which its content shows to be delimited text, a FITS table or a VOTable, gzipped or not.</summary>
internal static class TableFile
{
    /// <summary>What <paramref name="read"/> makes of each table that has the columns of some layout; null if none has.</summary>
    /// <param name="path">The file.</param>
    /// <param name="layouts">The kinds of table that are wanted.</param>
    /// <param name="read">Reads a table to its end.</param>
    /// <param name="readLines">Reads a text file that has no header, if such a file will do.</param>
    /// <exception cref="InputException">The file cannot be read, or is ambiguous.</exception>
    public static List<T>? Read<T>(string path, TableLayout[] layouts, Func<Table, IEnumerable<T>> read, Func<TextTable, IEnumerable<T>>? readLines = null)
    {
        using var file = TextFile.OpenAnyFormat(path);
        switch (file.Format)
        {
            case FileFormat.Fits:
                return FitsOpener.Read(path, reader => ReadAll(FitsFileTable.All(path, reader), layouts, read));
            case FileFormat.Xml:
                return VoDocument.Read(file, tables => ReadAll(tables, layouts, read));
            default:
                var table = new TextTable(file, layouts);
                return (table.Header is null ? readLines?.Invoke(table) : read(table))?.ToList();
        }
    }

    // VizieR gives a table for each position searched. Tables of different catalogues would give each star twice.
    private static List<T>? ReadAll<T>(IEnumerable<Table> tables, TableLayout[] layouts, Func<Table, IEnumerable<T>> read)
    {
        ColumnNames? first = null;
        var items = new List<T>();
        foreach (var table in tables.Where(table => layouts.Any(layout => table.Columns.Find(layout) is not null)))
        {
            first ??= table.Columns;
            if (!table.Columns.Keys.SequenceEqual(first.Keys))
            {
                throw table.HeaderFault("it is a second table of stars, with other columns than the first", "Save the one to be used in a file of its own.");
            }

            items.AddRange(read(table));
        }

        return first is null ? null : items;
    }
}
