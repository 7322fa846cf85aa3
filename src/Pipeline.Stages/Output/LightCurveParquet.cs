using System.Globalization;
using Parquet;
using Parquet.Schema;
using Photometry.Fits;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Stages.Output;

/// <summary>The LIGHTCURVE table as Parquet, with the FITS file's types, and its header cards as key-value metadata.</summary>
internal static class LightCurveParquet
{
    /// <summary>Writes atomically.</summary>
    public static void Write(string path, TargetResult result) =>
        Write(path, CurveColumn.Of(result), ResultCards.Write(result).Cards.Concat(ResultWriter.LightCurveTimeCards(result).Cards));

    /// <summary>Writes any columns, with some cards.</summary>
    public static void Write(string path, List<CurveColumn> columns, IEnumerable<FitsCard> cards) =>
        AtomicFile.Write(path, stream => WriteAsync(stream, columns, cards).GetAwaiter().GetResult());

    private static async Task WriteAsync(Stream stream, List<CurveColumn> columns, IEnumerable<FitsCard> cards)
    {
        var fields = columns.ConvertAll(column => new DataField(
            column.Name, column.Type switch { ColumnType.Float64 => typeof(double), ColumnType.Float32 => typeof(float), _ => typeof(int) }));
        var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream).ConfigureAwait(false);
        await using (writer.ConfigureAwait(false))
        {
            writer.CustomMetadata = Metadata(cards);
            using var group = writer.CreateRowGroup();
            foreach (var (column, field) in columns.Zip(fields))
            {
                await (column.Type switch
                {
                    ColumnType.Float64 => group.WriteAsync(field, column.Reals),
                    ColumnType.Float32 => group.WriteAsync<float>(field, Array.ConvertAll(column.Reals.ToArray(), value => (float)value)),
                    _ => group.WriteAsync(field, column.Integers),
                }).ConfigureAwait(false);
            }
        }
    }

    private static Dictionary<string, string> Metadata(IEnumerable<FitsCard> cards) =>
        cards.Where(card => card.Keyword is not ("EXTNAME" or "EXTVER" or "COMMENT"))
            .ToDictionary(card => card.Keyword, card => card.Value switch
            {
                bool truth => truth ? "true" : "false",
                string text => StoredText.Unescape(text),
                var number => Convert.ToString(number, CultureInfo.InvariantCulture) ?? "",
            });
}
