using System.Globalization;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>A FITS binary table, read a block of rows at a time. Only the columns that are asked for are decoded.</summary>
internal sealed class FitsFileTable : TypedTable
{
    private readonly FitsReader reader;
    private readonly IReadOnlyList<FitsColumn> columns;
    private readonly Dictionary<int, string[]?> decoded = [];
    private FitsRows block;
    private int rowInBlock;

    private FitsFileTable(string source, FitsReader reader, IReadOnlyList<FitsColumn> columns)
        : base(source, [.. columns.Select(column => column.Name)], [.. columns.Select(column => column.Unit)])
    {
        this.reader = reader;
        this.columns = columns;
    }

    /// <summary>Each table of a file, which can be read until the next is asked for. Checksums are verified on the way.</summary>
    public static IEnumerable<Table> All(string path, FitsReader reader)
    {
        var hasText = false;
        var hasBinary = false;
        while (reader.MoveNext())
        {
            hasText |= reader.Header.GetString("XTENSION")?.Trim() == "TABLE";
            if (reader.Table is { } table)
            {
                yield return new FitsFileTable(hasBinary ? $"{path}, HDU {reader.Index}" : path, reader, table.Columns);
                hasBinary = true;
                FitsOpener.Verify(reader, path);
            }
        }

        if (hasText && !hasBinary)
        {
            throw new InputException(ProblemKind.WrongProduct, path, "it is a FITS ASCII table", "Export it as a FITS binary table, a VOTable or CSV.");
        }
    }

    protected override bool ReadRow()
    {
        rowInBlock++;
        if (rowInBlock < block.Count)
        {
            return true;
        }

        rowInBlock = 0;
        decoded.Clear();
        return reader.ReadRows(out block);
    }

    protected override string? Cell(int column)
    {
        if (!decoded.TryGetValue(column, out var cells))
        {
            cells = Decode(columns[column]);
            decoded[column] = cells;
        }

        return cells?[rowInBlock];
    }

    private string[]? Decode(FitsColumn column) => column switch
    {
        { TypeCode: 'A' } => block.GetStrings(column),
        { IsNumeric: false } or { Count: not 1 } => null,
        { TypeCode: 'K' } => Longs(column),
        _ => Array.ConvertAll(block.GetDoubles(column), value => TextOf(value, isSingle: column.TypeCode == 'E')),
    };

    // Gaia's numbers have more digits than a double. Only the doubles show which cells are null.
    private string[] Longs(FitsColumn column)
    {
        var rounded = block.GetDoubles(column);
        var exact = new long[block.Count];
        block.Read(column, exact);
        return [.. exact.Select((value, row) => double.IsNaN(rounded[row]) ? "" : value.ToString(CultureInfo.InvariantCulture))];
    }
}
