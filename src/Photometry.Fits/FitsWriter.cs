using System.Buffers;
using System.Globalization;

namespace Photometry.Fits;

/// <summary>
/// Writes header-data units (HDUs) one after another, each with CHECKSUM and DATASUM. The same input gives the same bytes.
/// The writer makes the cards that describe the data (BITPIX, NAXISn, TFORMn and so on); a header gives all the others.
/// </summary>
/// <param name="stream">Where to write. It must be able to seek, and is left open.</param>
public sealed class FitsWriter(Stream stream)
{
    private const int ChunkBytes = 256 * 1024;

    // Rows are filled column by column, so only as many at a time as stay in the fastest cache.
    private const int PartBytes = 16 * 1024;

    private static readonly HashSet<string> OwnKeywords =
    [
        "SIMPLE", "XTENSION", "BITPIX", "NAXIS", "EXTEND", "PCOUNT", "GCOUNT", "TFIELDS", "THEAP", "LONGSTRN", "CHECKSUM", "DATASUM",
        "BSCALE", "BZERO", "TFORM", "TDIM", "TSCAL", "TZERO",
    ];

    private bool started;

    /// <summary>Writes an HDU without data, as a file of tables begins with.</summary>
    /// <exception cref="ArgumentException">The header has a card that the writer makes.</exception>
    public void WriteHeader(FitsHeader header) => Write(Structure("IMAGE", 8, []), header, [], 0);

    /// <summary>Writes an image in double precision.</summary>
    /// <param name="header">Its own cards.</param>
    /// <param name="values">Its values, first axis fastest.</param>
    /// <param name="dimensions">Its lengths: the width, then the height and so on.</param>
    /// <exception cref="ArgumentException">The values do not fill the image, or the header has a card that the writer makes.</exception>
    public void WriteImage(FitsHeader header, ReadOnlyMemory<double> values, params int[] dimensions) =>
        WriteImage(header, FitsColumnData.Doubles("the image", values), -64, dimensions);

    /// <summary>Writes an image of 32-bit integers.</summary>
    /// <inheritdoc cref="WriteImage(FitsHeader, ReadOnlyMemory{double}, int[])" />
    public void WriteImage(FitsHeader header, ReadOnlyMemory<int> values, params int[] dimensions) =>
        WriteImage(header, FitsColumnData.Integers("the image", values), 32, dimensions);

    /// <summary>Writes a binary table.</summary>
    /// <exception cref="ArgumentException">The columns differ in length, or the header has a card that the writer makes.</exception>
    /// <exception cref="InvalidOperationException">Nothing has been written yet: a table cannot be the primary HDU.</exception>
    public void WriteTable(FitsHeader header, IReadOnlyList<FitsColumnData> columns)
    {
        if (!started)
        {
            throw new InvalidOperationException("A table cannot be the primary HDU: call WriteHeader first.");
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns.Count, 999, nameof(columns));
        var rows = columns.Count == 0 ? 0 : columns[0].RowCount;
        var cards = Structure("BINTABLE", 8, [RowBytes(columns), rows]).Add("TFIELDS", columns.Count, "columns");
        for (var number = 1; number <= columns.Count; number++)
        {
            var column = columns[number - 1];
            ArgumentOutOfRangeException.ThrowIfNotEqual(column.RowCount, rows, column.Name);
            cards.Add(Hdu.Numbered("TTYPE", number), column.Name);
            cards.Add(Hdu.Numbered("TFORM", number), (column.Count == 1 ? "" : column.Count.ToString(CultureInfo.InvariantCulture)) + column.Code);
            if (column.Unit.Length > 0)
            {
                cards.Add(Hdu.Numbered("TUNIT", number), column.Unit);
            }

            if (column.Dimensions.Length > 1)
            {
                cards.Add(Hdu.Numbered("TDIM", number), $"({string.Join(',', column.Dimensions)})");
            }
        }

        Write(cards, header, columns, rows);
    }

    private static int RowBytes(IReadOnlyList<FitsColumnData> columns)
    {
        var bytes = 0;
        foreach (var column in columns)
        {
            bytes = checked(bytes + column.Bytes);
        }

        return bytes;
    }

    private static void Encode(IReadOnlyList<FitsColumnData> columns, int first, int rows, Span<byte> cells, int stride)
    {
        for (int i = 0, offset = 0; i < columns.Count; offset += columns[i++].Bytes)
        {
            var column = columns[i];
            column.Encode(first * column.Count, rows * column.Count, column.Count, cells[offset..], stride);
        }
    }

    private static byte[] Format(FitsHeader cards, uint dataSum)
    {
        var bytes = CardFormatter.Format(
        [
            .. cards.Cards,
            new("DATASUM", dataSum.ToString(CultureInfo.InvariantCulture), "checksum of the data"),
            new("CHECKSUM", "0000000000000000", "checksum of the HDU"),
        ]);
        var value = bytes.AsSpan().LastIndexOf("CHECKSUM= '"u8) + 11;
        Checksum.Encode(Checksum.Add(Checksum.Of(bytes), dataSum), bytes.AsSpan(value, 16));
        return bytes;
    }

    private void WriteImage(FitsHeader header, FitsColumnData values, int bits, int[] dimensions)
    {
        long count = dimensions.Length == 0 ? 0 : 1;
        foreach (var length in dimensions)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(length, nameof(dimensions));
            count = checked(count * length);
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(count, values.RowCount, nameof(dimensions));
        Write(Structure("IMAGE", bits, dimensions), header, [values], values.RowCount);
    }

    private FitsHeader Structure(string extension, int bits, int[] axes)
    {
        var cards = started ? new FitsHeader().Add("XTENSION", extension) : new FitsHeader().Add("SIMPLE", true, "a standard FITS file");
        cards.Add("BITPIX", bits).Add("NAXIS", axes.Length);
        for (var axis = 0; axis < axes.Length; axis++)
        {
            cards.Add(Hdu.Numbered("NAXIS", axis + 1), axes[axis]);
        }

        return started ? cards.Add("PCOUNT", 0).Add("GCOUNT", 1) : cards.Add("EXTEND", true);
    }

    private void Write(FitsHeader cards, FitsHeader header, IReadOnlyList<FitsColumnData> columns, int rows)
    {
        foreach (var card in header.Cards)
        {
            if (card.Keyword.Length > 8 || OwnKeywords.Contains(card.Keyword.TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9')))
            {
                throw new ArgumentException($"A header to write cannot hold {card.Keyword}.", nameof(header));
            }

            if (CardFormatter.IsLong(card) && cards.Find("LONGSTRN") is null)
            {
                cards.Add("LONGSTRN", "OGIP 1.0", "long strings go on in CONTINUE cards");
            }

            cards.Append(card);
        }

        WriteUnit(cards, columns, rows);
        started = true;
    }

    /// <summary>The header holds the data's sum. Data that fill more than one chunk are summed as they go, and their header is written again.</summary>
    private void WriteUnit(FitsHeader cards, IReadOnlyList<FitsColumnData> columns, int rows)
    {
        var stride = Math.Max(RowBytes(columns), 1);
        var step = Math.Max(1, ChunkBytes / stride);
        var buffer = ArrayPool<byte>.Shared.Rent(Math.Max(ChunkBytes, stride));
        var start = stream.Position;
        uint sum = 0;
        long written = 0;
        for (var first = 0; first == 0 || first < rows; first += step)
        {
            var count = Math.Min(step, rows - first);
            var chunk = buffer.AsSpan(0, count * stride);
            for (int done = 0, part = Math.Max(1, PartBytes / stride); done < count; done += part)
            {
                Encode(columns, first + done, Math.Min(part, count - done), chunk[(done * stride)..], stride);
            }

            sum = Checksum.Add(sum, Checksum.Of(chunk, written));
            stream.Write(first == 0 ? Format(cards, sum) : []);
            stream.Write(chunk);
            written += chunk.Length;
        }

        var padding = buffer.AsSpan(0, (int)(Hdu.Padded(written) - written));
        padding.Clear();
        stream.Write(padding);
        ArrayPool<byte>.Shared.Return(buffer);
        if (rows > step)
        {
            var end = stream.Position;
            stream.Position = start;
            stream.Write(Format(cards, sum));
            stream.Position = end;
        }
    }
}
