using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>Walks the rows of a user's table. Every format gives its cells as text, so that the same rules judge them all.</summary>
internal abstract class Table
{
    private readonly TableNumbers numbers;

    protected Table() => numbers = new(() => RowPlace);

    public abstract ColumnNames Columns { get; }

    /// <summary>Whether the current row stops before the last named column.</summary>
    public virtual bool RowIsShort => false;

    /// <summary>Where the current row is in the file, such as "line 7" or "row 5".</summary>
    protected abstract string RowPlace { get; }

    /// <summary>Moves to the next row; false at the end.</summary>
    /// <exception cref="InputException">The row does not fit the columns.</exception>
    public abstract bool NextRow();

    /// <summary>A cell of the current row, trimmed; empty where there is no such column or cell, or the cell is null.</summary>
    public abstract ReadOnlySpan<char> Text(int? column);

    /// <summary>A column's unit; empty if it has none.</summary>
    public abstract string Unit(int column);

    /// <summary>The system and the epoch that the file declares for a column of coordinates, if it does.</summary>
    public virtual CoordinateFrame? Frame(int column) => null;

    /// <summary>An error that names the file and the current row.</summary>
    public abstract InputException Fault(string cause, string remedy);

    /// <summary>An error in the columns themselves.</summary>
    public abstract InputException HeaderFault(string cause, string remedy);

    /// <summary>An error that names the file, the current row, a column and its value.</summary>
    public InputException Fault(int column, string problem, string remedy) =>
        Fault($"{Excerpt.Of(Text(column))} in column {Excerpt.Of(Columns.Titles[column])} {problem}", remedy);

    /// <summary>The column that goes by the first of these keys to be present; null if none is.</summary>
    /// <exception cref="InputException">Two columns go by that key.</exception>
    public int? Column(params string[] keys)
    {
        if (keys.FirstOrDefault(Columns.Keys.Contains) is not { } key)
        {
            return null;
        }

        var first = Array.IndexOf(Columns.Keys, key);
        var last = Array.LastIndexOf(Columns.Keys, key);
        return first == last ? first
            : throw HeaderFault($"columns {first + 1} and {last + 1} are both called {Excerpt.Of(Columns.Titles[first])}", "Rename or remove the one not to be used.");
    }

    /// <summary>A cell of the current row as a number; null where it is empty or marked as missing.</summary>
    /// <exception cref="InputException">It is something else, or is ambiguous.</exception>
    public double? Number(int? column) => numbers.Parse(Text(column), out var value) is { } problem
        ? throw Fault(column!.Value, problem, "Write numbers with one kind of decimal mark and no thousands separator; leave unknown ones empty.")
        : value;
}

/// <summary>A VOTable's COOSYS.</summary>
/// <param name="System">Such as "ICRS" or "eq_FK5".</param>
/// <param name="JulianYear">The epoch of the positions; null if not given.</param>
internal sealed record CoordinateFrame(string System, double? JulianYear);
