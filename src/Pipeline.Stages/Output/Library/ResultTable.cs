using Photometry.Fits;

namespace Pipeline.Stages.Output.Library;

/// <summary>One table of a result, with the columns, the values and the precision that its FITS file has. Names may be in any case.</summary>
public sealed class ResultTable
{
    private readonly OrderedDictionary<string, Column> columns = new(StringComparer.OrdinalIgnoreCase);

    internal ResultTable(int rowCount) => RowCount = rowCount;

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The columns' names, in order. Later releases may add to them.</summary>
    public IReadOnlyList<string> Names => columns.Keys;

    /// <summary>A column of numbers. Integers are exact, and a missing value is NaN. Cells that hold arrays follow one another.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column of numbers.</exception>
    public ReadOnlyMemory<double> Numbers(string name) => Find(name).Numbers ?? throw new KeyNotFoundException($"{name} holds text. Read it with {nameof(Text)}.");

    /// <summary>A column of text.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column of text.</exception>
    public IReadOnlyList<string> Text(string name) => Find(name).Text ?? throw new KeyNotFoundException($"{name} holds numbers. Read it with {nameof(Numbers)}.");

    /// <summary>Whether a column holds text, not numbers.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column.</exception>
    public bool IsText(string name) => Find(name).Text is not null;

    /// <summary>A column's unit, such as "e-/s"; empty if it has none.</summary>
    /// <exception cref="KeyNotFoundException">There is no such column.</exception>
    public string Unit(string name) => Find(name).Unit;

    /// <summary>Takes the columns that it lacks. A table too wide for FITS is stored in parts, each with TIME.</summary>
    internal void Add(FitsTable table, FitsRows rows)
    {
        foreach (var column in table.Columns)
        {
            var unit = column.Unit == CurveColumn.Dimensionless ? "" : column.Unit;
            columns.TryAdd(column.Name, column.IsNumeric
                ? new Column(unit, rows.GetDoubles(column), null)
                : new Column(unit, null, Array.ConvertAll(rows.GetStrings(column), StoredText.Unescape)));
        }
    }

    private Column Find(string name) =>
        columns.TryGetValue(name, out var column) ? column : throw new KeyNotFoundException($"There is no column {name}. There are {string.Join(", ", Names)}.");

    private sealed record Column(string Unit, double[]? Numbers, string[]? Text);
}
