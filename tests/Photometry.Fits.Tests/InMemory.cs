namespace Photometry.Fits.Tests;

/// <summary>Reads and writes files that are byte arrays.</summary>
internal static class InMemory
{
    /// <summary>A reader that stands on the given HDU.</summary>
    public static FitsReader Open(byte[] file, int hdu = 0)
    {
        var reader = new FitsReader(new MemoryStream(file));
        for (var i = 0; i <= hdu; i++)
        {
            Assert.True(reader.MoveNext());
        }

        return reader;
    }

    public static byte[] Write(Action<FitsWriter> write)
    {
        using var stream = new MemoryStream();
        write(new FitsWriter(stream));
        return stream.ToArray();
    }

    public static byte[] WriteTable(params FitsColumnData[] columns) => Write(writer =>
    {
        writer.WriteHeader(new FitsHeader());
        writer.WriteTable(new FitsHeader().Add("OBSERVER", "nobody"), columns);
    });

    /// <summary>Decodes and verifies everything in a file.</summary>
    public static void ReadEverything(byte[] file)
    {
        using var reader = new FitsReader(new MemoryStream(file));
        while (reader.MoveNext())
        {
            while (reader.Table is { } table && reader.ReadRows(out var rows))
            {
                foreach (var column in table.Columns)
                {
                    _ = column.IsNumeric ? rows.GetDoubles(column).Length : column.TypeCode == 'A' ? rows.GetStrings(column).Length : 0;
                }
            }

            _ = reader.ImageDimensions is null ? null : reader.ReadImage();
            reader.Verify();
        }
    }

    public static FitsFault FaultOf(byte[] file) => Assert.Throws<FitsException>(() => ReadEverything(file)).Fault;
}
