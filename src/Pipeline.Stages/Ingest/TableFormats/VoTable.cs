using System.Buffers.Binary;
using System.Xml;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>The rows of one table of a VOTable, in any of the serialisations TABLEDATA, BINARY and BINARY2.</summary>
/// <param name="source">Names it in messages.</param>
/// <param name="document">Stands on the serialisation's start tag.</param>
/// <param name="fields">Its columns.</param>
internal sealed class VoTable(string source, VoDocument document, VoField[] fields)
    : TypedTable(source, Array.ConvertAll(fields, field => field.Name), Array.ConvertAll(fields, field => field.Unit))
{
    private const string Remedy = "Download or export it again.";

    private readonly XmlReader xml = document.Xml;
    private readonly string serialisation = document.Xml.LocalName;
    private readonly int depth = document.Xml.Depth;
    private readonly List<string> texts = [];
    private readonly Range[] cells = new Range[fields.Length];
    private byte[] bytes = new byte[1024];
    private int length;
    private bool inStream;
    private bool ended = document.Xml.IsEmptyElement;

    public override CoordinateFrame? Frame(int column) => document.Frame(fields[column].Reference);

    protected override bool ReadRow()
    {
        document.StartRecord();
        ended = ended || !(serialisation == "TABLEDATA" ? ReadElements() : ReadBytes());
        return !ended;
    }

    protected override string? Cell(int column) =>
        !fields[column].IsPlain ? null
        : serialisation == "TABLEDATA" ? fields[column].FromText(texts[column])
        : serialisation == "BINARY2" && (bytes[column / 8] & (0x80 >> (column % 8))) != 0 ? ""
        : fields[column].FromBytes(bytes.AsSpan(cells[column]));

    private bool ReadElements()
    {
        if (!document.NextElement(depth))
        {
            return false;
        }

        texts.Clear();
        var hasCells = !xml.IsEmptyElement;
        while (hasCells && document.NextElement(depth + 1))
        {
            texts.Add(xml["encoding"] is null ? xml.ReadString() : throw Fault("one of its cells is encoded", Remedy));
        }

        return texts.Count == fields.Length ? true : throw Fault($"the row has {texts.Count} cells but the table has {fields.Length} columns", Remedy);
    }

    // A row of BINARY2 starts with a bit for each column, from the highest of the first byte on, which is set if the cell is null.
    private bool ReadBytes()
    {
        if (!inStream && !OpenStream())
        {
            return false;
        }

        length = 0;
        var whole = Take(serialisation == "BINARY2" ? (fields.Length + 7) / 8 : 0);
        for (var column = 0; whole && column < fields.Length; column++)
        {
            whole = TakeCell(column);
        }

        if (!whole && length > 0)
        {
            throw Fault("its binary data end in the middle of the row, so they are cut short or do not fit the columns", Remedy);
        }

        return length > 0;
    }

    private bool OpenStream()
    {
        if (!document.NextElement(depth))
        {
            return false;
        }

        if (xml["href"] is not null || xml["encoding"] != "base64")
        {
            throw HeaderFault("its rows are kept outside the file, or are not in base64", "Export it with its rows in the file.");
        }

        inStream = true;
        return true;
    }

    private bool TakeCell(int column)
    {
        var field = fields[column];
        if (field.Count is null && !Take(sizeof(int)))
        {
            return false;
        }

        var count = field.Count ?? BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(length - sizeof(int)));
        var start = length;
        var whole = Take(((count * field.Bits) + 7) / 8);
        cells[column] = start..length;
        return whole;
    }

    /// <summary>Adds the stream's next bytes to the row; false if it ends first.</summary>
    private bool Take(long count)
    {
        var end = length + count;
        if (end > TextFile.MaxLength)
        {
            throw Fault("the row claims over 4 million bytes, so its binary data are damaged or do not fit the columns", Remedy);
        }

        if (end > bytes.Length)
        {
            Array.Resize(ref bytes, (int)(2 * end));
        }

        var read = 1;
        while (length < end && read > 0)
        {
            read = xml.ReadElementContentAsBase64(bytes, length, (int)end - length);
            length += read;
        }

        return length == end;
    }
}
