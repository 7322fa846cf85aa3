using System.Globalization;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>A table whose file declares each column's type and unit: a FITS table or a VOTable.</summary>
/// <param name="source">Names the file, and the table if it is not the file's first.</param>
/// <param name="titles">The columns' names.</param>
/// <param name="units">Their units; empty for none.</param>
internal abstract class TypedTable(string source, string[] titles, string[] units) : Table
{
    private int row;

    public override ColumnNames Columns { get; } = new(titles);

    protected override string RowPlace => $"row {row}";

    public sealed override bool NextRow()
    {
        row++;
        return ReadRow();
    }

    public sealed override ReadOnlySpan<char> Text(int? column) => column is { } index
        ? (Cell(index) ?? throw HeaderFault($"column {Excerpt.Of(titles[index])} does not hold one number or one text a row", "Export it as a plain column, or the table as CSV.")).AsSpan().Trim()
        : [];

    // Gaia's older files have units such as "Angle[deg]".
    public override string Unit(int column) => units[column] switch
    {
        "" => ColumnNames.Bracketed(titles[column]),
        [.., ']'] and var wrapped => ColumnNames.Bracketed(wrapped),
        var plain => plain.Trim('"'),
    };

    public override InputException Fault(string cause, string remedy) => new(ProblemKind.Malformed, $"{source}, {RowPlace}", cause, remedy);

    public override InputException HeaderFault(string cause, string remedy) => new(ProblemKind.Malformed, source, cause, remedy);

    /// <summary>A floating-point cell. One too large to hold every whole number gets an exponent, so that it cannot pass for a star's number.</summary>
    public static string TextOf(double value, bool isSingle) =>
        Math.Abs(value) >= (isSingle ? 1L << 24 : 1L << 53) ? value.ToString("E16", CultureInfo.InvariantCulture)
        : isSingle ? ((float)value).ToString(CultureInfo.InvariantCulture)
        : value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Moves to the next row; false at the end, and ever after.</summary>
    protected abstract bool ReadRow();

    /// <summary>A cell of the current row; empty if it has no value, and null if the column is of arrays or of some other unusable type.</summary>
    protected abstract string? Cell(int column);
}
