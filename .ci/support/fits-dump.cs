// Prints what Photometry.Fits reads in each file given, as one line of JSON a file, for .ci/checks/fits-reader.
// Numbers are given as the SHA-256 of their values in double precision, so agreement means bit for bit.
#:project ../../src/Photometry.Fits/Photometry.Fits.csproj
#:property PublishAot=false

using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Photometry.Fits;

foreach (var path in args)
{
    using var reader = FitsReader.Open(path);
    var hdus = new List<object>();
    while (reader.MoveNext())
    {
        var cards = reader.Header.Cards.Select(card => new[] { card.Keyword, card.Value, card.Value?.GetType().Name });
        var columns = reader.Table is { } table ? Columns(reader, table) : null;
        var image = reader.ImageDimensions is { Count: > 0 } shape ? new { shape, values = Digest(reader.ReadImage()) } : null;
        hdus.Add(new { cards, columns, image, checksum = reader.Verify().ToString() });
    }

    Console.WriteLine(JsonSerializer.Serialize(hdus));
}

static List<object> Columns(FitsReader reader, FitsTable table)
{
    var rows = reader.ReadAllRows();
    return [.. table.Columns.Select(column => new { name = column.Name, shape = column.Dimensions, values = Values(rows, column) })];
}

static object Values(FitsRows rows, FitsColumn column)
{
    if (column.TypeCode != 'E')
    {
        return column.IsNumeric ? Digest(rows.GetDoubles(column)) : rows.GetStrings(column);
    }

    // Single precision has a vectorised path of its own, which is the one that pixels take.
    var singles = new float[rows.Count * column.Count];
    rows.Read(column, singles);
    return Digest(Array.ConvertAll(singles, value => (double)value));
}

static string Digest(double[] values) => Convert.ToHexStringLower(
    SHA256.HashData(MemoryMarshal.AsBytes(Array.ConvertAll(values, value => double.IsNaN(value) ? double.MaxValue : value).AsSpan())));
