using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>A column of a VOTable, and how its cells are stored.</summary>
/// <param name="Name">Its name, or else its ID.</param>
/// <param name="DataType">As in the standard, such as "double" or "char".</param>
/// <param name="Bits">The size of one primitive.</param>
/// <param name="Count">The primitives in a cell; null if each cell has its own count.</param>
internal sealed record VoField(string Name, string DataType, int Bits, long? Count)
{
    public string Unit { get; private init; } = "";

    /// <summary>The ID of its COOSYS, if any.</summary>
    public string? Reference { get; private init; }

    /// <summary>The value that stands for none, if any.</summary>
    public string? Null { get; init; }

    /// <summary>Whether a cell is one text or one real number.</summary>
    public bool IsPlain => DataType is "char" or "unicodeChar" || (Count == 1 && (IsInteger || DataType is "float" or "double"));

    private bool IsInteger => DataType is "unsignedByte" or "short" or "int" or "long";

    /// <summary>From the FIELD tag that the document stands on.</summary>
    public static VoField Of(VoDocument document)
    {
        var xml = document.Xml;
        var name = xml["name"] ?? xml["ID"] ?? "";
        var type = xml["datatype"] ?? "";
        var bits = type switch
        {
            "bit" => 1,
            "boolean" or "unsignedByte" or "char" => 8,
            "short" or "unicodeChar" => 16,
            "int" or "float" => 32,
            "long" or "double" or "floatComplex" => 64,
            "doubleComplex" => 128,
            _ => throw Unusable("datatype"),
        };
        var size = xml["arraysize"]?.Trim() is { Length: > 0 } given ? given : "1";
        var count = size.EndsWith('*') ? (double?)null : size.Split('x').Aggregate(1.0, (product, side) => product * (PlainNumber.Digits(side) ?? double.NaN));
        return count is null or <= TextFile.MaxLength
            ? new(name, type, bits, (long?)count) { Unit = xml["unit"]?.Trim() ?? "", Reference = xml["ref"] }
            : throw Unusable("arraysize");

        Exception Unusable(string attribute) => document.Fault($"column {Excerpt.Of(name)} has the {attribute} {Excerpt.Of(xml[attribute])}, which cannot be read", "Export it again.");
    }

    /// <summary>The value of a TD element; empty if it stands for none.</summary>
    public string FromText(string cell)
    {
        var text = Canonical(cell);
        return Null is not null && text == Canonical(Null) ? "" : text;
    }

    /// <summary>The value of a plain cell's big-endian bytes; empty if it stands for none.</summary>
    public string FromBytes(ReadOnlySpan<byte> cell) => FromText(DataType switch
    {
        "char" => Encoding.UTF8.GetString(cell).Split('\0')[0],
        "unicodeChar" => Encoding.BigEndianUnicode.GetString(cell).Split('\0')[0],
        "float" => TypedTable.TextOf(BinaryPrimitives.ReadSingleBigEndian(cell), isSingle: true),
        "double" => TypedTable.TextOf(BinaryPrimitives.ReadDoubleBigEndian(cell), isSingle: false),
        "unsignedByte" => Digits(cell[0]),
        "short" => Digits(BinaryPrimitives.ReadInt16BigEndian(cell)),
        "int" => Digits(BinaryPrimitives.ReadInt32BigEndian(cell)),
        _ => Digits(BinaryPrimitives.ReadInt64BigEndian(cell)),
    });

    private static string Digits(long value) => value.ToString(CultureInfo.InvariantCulture);

    // An integer may be written with a plus sign, or in hexadecimal. A floating-point number gets the text that its bytes would give.
    private string Canonical(string cell)
    {
        var text = cell.Trim();
        if (IsInteger)
        {
            var isHex = text.StartsWith("0x", StringComparison.Ordinal);
            return long.TryParse(text.AsSpan(isHex ? 2 : 0), isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.Integer, CultureInfo.InvariantCulture, out var whole) ? Digits(whole) : text;
        }

        return DataType is "float" or "double" && PlainNumber.Real(text) is { } real ? TypedTable.TextOf(real, isSingle: DataType == "float" && Math.Abs(real) >= 1 << 24) : text;
    }
}
