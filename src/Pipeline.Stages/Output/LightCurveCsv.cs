using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Output;

/// <summary>The LIGHTCURVE table as CSV. Each number reads back as the very value in the FITS file.</summary>
internal static class LightCurveCsv
{
    /// <summary>Writes atomically.</summary>
    public static void Write(string path, TargetResult result) => Write(path, CurveColumn.Of(result));

    /// <summary>Writes any columns, of which the first is TIME.</summary>
    public static void Write(string path, List<CurveColumn> columns) => AtomicFile.Write(path, stream =>
    {
        using var csv = new CsvWriter(stream, columns.ConvertAll(column => column.Name));
        var cells = new CsvCell[columns.Count];
        for (var row = 0; row < columns[0].Reals.Length; row++)
        {
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = CellOf(columns[i], row);
            }

            csv.WriteRow(cells);
        }
    });

    private static CsvCell CellOf(CurveColumn column, int row) => column.Type switch
    {
        ColumnType.Float64 => (CsvCell)column.Reals.Span[row],
        ColumnType.Float32 => (CsvCell)(float)column.Reals.Span[row],
        _ => (CsvCell)column.Integers.Span[row],
    };
}
