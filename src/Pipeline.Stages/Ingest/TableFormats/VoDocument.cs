using System.Xml;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Ingest.TableFormats;

/// <summary>
/// Streams a VOTable (IVOA, versions 1.0 to 1.5) and finds its tables. Nothing outside the file is ever opened: no DTD, no
/// schema and no remote data.
/// </summary>
internal sealed class VoDocument : IDisposable
{
    private const int MostColumns = 10_000;
    private const int MostDepth = 100;

    private readonly LimitedText text;
    private readonly Dictionary<string, CoordinateFrame> frames = [];
    private readonly Dictionary<string, string?> nullValues = [];

    private VoDocument(TextFile file)
    {
        Path = file.Path;
        text = new(file);
        Xml = XmlReader.Create(text, new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null, IgnoreComments = true, CheckCharacters = false });
    }

    public string Path { get; }

    public XmlReader Xml { get; }

    /// <summary>Gives <paramref name="read"/> the file's tables, each of which can be read until the next is asked for.</summary>
    /// <exception cref="InputException">The file is not a valid VOTable, or says that its query failed.</exception>
    public static T Read<T>(TextFile file, Func<IEnumerable<Table>, T> read)
    {
        try
        {
            using var document = new VoDocument(file);
            return read(document.Tables());
        }
        catch (XmlException error)
        {
            throw new InputException(
                ProblemKind.Malformed, file.Path, $"it is damaged or cut short: {Excerpt.Of(error.Message, 160)}", "Download or export it again.", error);
        }
    }

    /// <summary>Moves to the next start tag inside the element that is at <paramref name="depth"/>; false on that element's end tag.</summary>
    public bool NextElement(int depth)
    {
        while (Xml.Read() && Xml.Depth > depth)
        {
            if (Xml.NodeType == XmlNodeType.Element)
            {
                return Xml.Depth <= MostDepth ? true : throw Fault($"its elements are nested over {MostDepth} deep", "Check that this is the file you meant.");
            }
        }

        return false;
    }

    /// <summary>Starts a row or a tag, which like a line of text may have <see cref="TextFile.MaxLength"/> characters.</summary>
    public void StartRecord() => text.Count = 0;

    public CoordinateFrame? Frame(string? id) => id is null ? null : frames.GetValueOrDefault(id);

    public InputException Fault(string cause, string remedy) => new(ProblemKind.Malformed, Path, cause, remedy);

    public void Dispose()
    {
        Xml.Dispose();
        text.Dispose();
    }

    private IEnumerable<Table> Tables()
    {
        Xml.MoveToContent();
        if (Xml.LocalName != "VOTABLE")
        {
            throw new InputException(ProblemKind.WrongProduct, Path, $"it is XML or HTML that starts with {Excerpt.Of(Xml.LocalName)}, not a VOTable", "Export it as a VOTable, a FITS table or CSV.");
        }

        var tables = 0;
        var fields = new List<VoField>();
        var inField = false;

        // Reading on to the end of the file finds a second document after the first, and a gzip stream that was cut.
        while (NextElement(depth: -1))
        {
            StartRecord();
            switch (Xml.LocalName)
            {
                case "INFO" when Xml["name"] == "QUERY_STATUS":
                    RequireWholeResult();
                    break;
                case "COOSYS" when Xml["ID"] is { } id && frames.Count < MostColumns:
                    frames[id] = new(Xml["system"] ?? "ICRS", PlainNumber.Real(Xml["epoch"]?.TrimStart('J', 'B')));
                    break;
                case "TABLE":
                    tables++;
                    fields = Xml["ref"] is null ? [] : throw Fault("one of its tables borrows another's columns", "Export it again as one table.");
                    break;
                case "PARAM":
                    inField = false;
                    break;
                case "FIELD":
                    inField = true;
                    fields.Add(fields.Count < MostColumns ? VoField.Of(this) : throw Fault($"it has over {MostColumns} columns", "Export fewer."));
                    break;
                case "VALUES" when inField && fields.Count > 0:
                    fields[^1] = fields[^1] with { Null = NullValue() };
                    break;
                case "TABLEDATA" or "BINARY" or "BINARY2":
                    yield return new VoTable(tables > 1 ? $"{Path}, table {tables}" : Path, this, [.. fields]);
                    break;
                case "FITS" or "PARQUET":
                    throw Fault($"its rows are wrapped in it as {Xml.LocalName}", "Export it as a plain FITS table, or as a VOTable in TABLEDATA, BINARY or BINARY2.");
            }
        }
    }

    private string? NullValue()
    {
        var value = Xml["ref"] is { } other ? nullValues.GetValueOrDefault(other) : Xml["null"];
        if (Xml["ID"] is { } id && nullValues.Count < MostColumns)
        {
            nullValues[id] = value;
        }

        return value;
    }

    // A service reports these with an HTTP status of 200, and perhaps after the rows.
    private void RequireWholeResult()
    {
        switch (Xml["value"])
        {
            case "ERROR":
                throw Fault($"the query that made it failed, saying {Excerpt.Of(Xml.ReadElementContentAsString(), 200)}", "Run the query again.");
            case "OVERFLOW":
                throw Fault(
                    "the service cut it off at its limit of rows (QUERY_STATUS is OVERFLOW), so stars are missing",
                    "Run the query with a higher limit or a magnitude cut. To use it as it is, save it as CSV.");
        }
    }

    /// <summary>The file's characters, counted so that one endless tag or cell cannot fill the memory.</summary>
    private sealed class LimitedText(TextFile file) : TextReader
    {
        private bool started;

        public int Count { get; set; }

        public override int Read(char[] buffer, int index, int count)
        {
            var span = buffer.AsSpan(index, count);
            var read = file.Read(span);
            Count += read;
            if (Count > TextFile.MaxLength)
            {
                throw new InputException(ProblemKind.Malformed, file.Path, "one of its rows or tags is over 4 million characters long", "Check that this is the file you meant.");
            }

            if (started)
            {
                return read;
            }

            // XML allows nothing before its declaration, but a file that was pasted together often has an empty line there.
            started = true;
            var content = span[..read].TrimStart("\uFEFF \t\r\n");
            content.CopyTo(span);
            return content.Length;
        }
    }
}
