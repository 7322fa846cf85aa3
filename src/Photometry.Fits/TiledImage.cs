using System.Buffers.Binary;

namespace Photometry.Fits;

/// <summary>A two-dimensional image of whole numbers, compressed into a binary table with a tile in each row, as by fpack.</summary>
internal sealed class TiledImage(Hdu hdu, FitsTable table)
{
    private readonly FitsHeader header = hdu.Header;

    /// <summary>ZNAXIS1 and ZNAXIS2; null unless the HDU holds such an image.</summary>
    public static int[]? DimensionsOf(Hdu hdu) => hdu.IsTable && hdu.Header.GetBoolean("ZIMAGE") == true && hdu.Header.GetInteger("ZNAXIS") == 2
        ? [(int)hdu.Required("ZNAXIS1", 1, int.MaxValue), (int)hdu.Required("ZNAXIS2", 1, int.MaxValue)]
        : null;

    /// <param name="data">The table and its heap.</param>
    /// <returns>Null for real numbers, and for a method that is not read.</returns>
    public double[]? Decode(byte[] data)
    {
        var method = header.GetString("ZCMPTYPE");
        if (method is not ("RICE_1" or "RICE_ONE" or "GZIP_1" or "GZIP_2" or "PLIO_1") || header.GetInteger("ZBITPIX") is not (8 or 16 or 32 or 64))
        {
            return null;
        }

        var dimensions = DimensionsOf(hdu)!;
        var (width, height) = (dimensions[0], dimensions[1]);
        if ((long)width * height > FitsLimits.WholeBytes / sizeof(double))
        {
            throw hdu.TooLarge("bytes to be read at once", FitsLimits.WholeBytes);
        }

        var tileWidth = (int)Math.Clamp(header.GetInteger("ZTILE1") ?? width, 1, width);
        var tileHeight = (int)Math.Clamp(header.GetInteger("ZTILE2") ?? 1, 1, height);
        var across = (width + tileWidth - 1) / tileWidth;
        if (table.Find("COMPRESSED_DATA") is not { TypeCode: 'P' or 'Q', Count: 1 } column
            || table.RowCount != across * ((height + tileHeight - 1) / tileHeight))
        {
            throw hdu.Malformed("is a compressed image without a row for each tile");
        }

        var scale = header.GetDouble("BSCALE") ?? 1;
        var zero = header.GetDouble("BZERO") ?? 0;
        var blank = header.GetInteger("ZBLANK") ?? header.GetInteger("BLANK");
        var image = new double[width * height];
        for (var tile = 0; tile < table.RowCount; tile++)
        {
            var left = tile % across * tileWidth;
            var top = tile / across * tileHeight;
            var columns = Math.Min(tileWidth, width - left);
            var values = new long[columns * Math.Min(tileHeight, height - top)];
            Unpack(method, Cell(data, column, tile, method == "PLIO_1" ? 2 : 1), values);
            for (var i = 0; i < values.Length; i++)
            {
                image[((top + (i / columns)) * width) + left + (i % columns)] = values[i] == blank ? double.NaN : zero + (scale * values[i]);
            }
        }

        return image;
    }

    private static void ReadWholeNumbers(ReadOnlySpan<byte> bytes, Span<long> values)
    {
        var width = bytes.Length % values.Length == 0 ? bytes.Length / values.Length : 0;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = width switch
            {
                1 => bytes[i],
                2 => BinaryPrimitives.ReadInt16BigEndian(bytes[(2 * i)..]),
                4 => BinaryPrimitives.ReadInt32BigEndian(bytes[(4 * i)..]),
                8 => BinaryPrimitives.ReadInt64BigEndian(bytes[(8 * i)..]),
                _ => throw new InvalidDataException(),
            };
        }
    }

    private void Unpack(string method, ReadOnlySpan<byte> packed, long[] values)
    {
        try
        {
            switch (method)
            {
                case "PLIO_1":
                    TileCodecs.Plio(packed, values);
                    break;
                case "GZIP_1" or "GZIP_2":
                    ReadWholeNumbers(TileCodecs.Gzip(packed, values.Length, shuffled: method == "GZIP_2"), values);
                    break;
                default:
                    TileCodecs.Rice(packed, Parameter("BYTEPIX", 4), Parameter("BLOCKSIZE", 32), values);
                    break;
            }
        }
        catch (InvalidDataException error)
        {
            throw new FitsException(FitsFault.Malformed, $"HDU {hdu.Index} has a compressed tile that is damaged", error);
        }
    }

    private int Parameter(string name, int otherwise)
    {
        for (var n = 1; header.GetString(Hdu.Numbered("ZNAME", n)) is { } given; n++)
        {
            if (given == name)
            {
                return (int)hdu.Required(Hdu.Numbered("ZVAL", n), 1, int.MaxValue);
            }
        }

        return otherwise;
    }

    /// <summary>The part of the heap to which a row's descriptor points.</summary>
    private ReadOnlySpan<byte> Cell(byte[] data, FitsColumn column, int row, int elementBytes)
    {
        var descriptor = new long[2];
        ReadWholeNumbers(data.AsSpan((row * table.RowBytes) + column.Offset, column.Bytes), descriptor);
        var length = (double)descriptor[0] * elementBytes;
        var start = (double)descriptor[1] + (header.GetInteger("THEAP") ?? ((long)table.RowBytes * table.RowCount));
        return length >= 0 && start >= 0 && start + length <= data.Length
            ? data.AsSpan((int)start, (int)length)
            : throw hdu.Malformed("has a compressed tile outside its heap");
    }
}
