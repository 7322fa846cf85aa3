using System.Text;
using CsCheck;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.TableFormats;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Tests.Ingest.TableFormats;

/// <summary>The files are spelled out from the standards. .ci/checks/catalogues reads those that astropy writes.</summary>
public sealed class TableFileTests : IDisposable
{
    private const string Fields = """
        <FIELD name="source_id" datatype="long"><VALUES null="-1"/></FIELD>
        <FIELD name="flags" datatype="bit" arraysize="9"/>
        <FIELD name="designation" datatype="char" arraysize="*"/>
        <FIELD name="ra" datatype="double" unit="deg" ref="frame"><DESCRIPTION>Right ascension</DESCRIPTION></FIELD>
        <FIELD name="dec" datatype="float" unit="Angle[deg]"/>
        <FIELD name="samples" datatype="short" arraysize="*"/>
        <FIELD name="note" datatype="unicodeChar" arraysize="2"/>
        <FIELD name="variable" datatype="boolean"/>
        <FIELD name="Tmag" datatype="float"/>
        """;

    // The numbers are 2^62 + 1, 10.5, -20.25 and 9.5.
    private const string First = "4000000000000001 FF80 00000003 412642 4025000000000000 C1A20000 00000002 00010002 03C00000 54 41180000";
    private const string Second = "FFFFFFFFFFFFFFFF 0000 00000000 4025000000000000 C1A20000 00000000 00000000 3F ";
    private const string Cells = """
        <TABLEDATA>
        <TR><TD>+4611686018427387905</TD><TD>111111111</TD><TD>A&amp;B</TD><TD>10.5</TD><TD> -20.25 </TD><TD>1 2</TD><TD><![CDATA[π]]></TD><TD>T</TD><TD>9.5</TD></TR>
        <!-- a comment -->
        <TR><TD>-1</TD><TD/><TD></TD><TD>1.05E1</TD><TD>-20.25</TD><TD/><TD/><TD/><TD>NaN</TD></TR>
        </TABLEDATA>
        """;

    private static readonly string[] Shown = ["sourceid", "designation", "ra", "dec", "note", "tmag"];

    private readonly ScratchFolder folder = new();

    private static string[] Serialisations => [Cells, Stream("BINARY", First + Second + "7FC00000"), Stream("BINARY2", $"0000 {First} 0080 {Second} 41180000")];

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Read_VoTable_GivesTheSameCellsInEverySerialisationAndEncoding(int serialisation)
    {
        var text = Document(Serialisations[serialisation]);
        byte[][] files = [Encoding.UTF8.GetBytes(text), RawFits.Gzip(Encoding.UTF8.GetBytes("\r\n" + text)), [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)]];

        Assert.All(files, file => Assert.Equal(["4611686018427387905|A&B|10.5|-20.25|π|9.5", "||10.5|-20.25||"], Rows(file)));
    }

    [Fact]
    public void Read_FitsTable_KeepsEveryDigitAndKnowsNulls()
    {
        var file = Fits("4000000000000001 412620 4025000000000000 C1A20000 41180000 FFFFFFFFFFFFFFFF 000000 4025000000000000 C1A20000 7FC00000");

        Assert.All([file, RawFits.Gzip(file)], bytes => Assert.Equal(["4611686018427387905|A&|10.5|-20.25||9.5", "||10.5|-20.25||"], Rows(bytes)));
        Assert.Contains("truncated", Refusal(file[..^2880]), StringComparison.Ordinal);
        Assert.Contains("is in \"rad\"", Refusal(RawFits.WithCard(file, "TUNIT3  = 'rad'")), StringComparison.Ordinal);
        Assert.Contains("no table with the columns ra and dec", Refusal(RawFits.WithCard(file, "TTYPE3  = 'x'")), StringComparison.Ordinal);
        Assert.Contains("does not hold one number", Refusal(RawFits.WithCard(file, "TFORM3  = '2E'")), StringComparison.Ordinal);
        Assert.Contains("ASCII table", Refusal(RawFits.WithCard(file, "XTENSION= 'TABLE'")), StringComparison.Ordinal);
        Assert.Contains("row 1: \"1.6", Refusal(RawFits.WithCard(Fits(new string('0', 46) + "4B800001" + new string('0', 54)), "TTYPE5  = 'TIC'")), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_SeveralTablesOfOneKind_GivesAllTheirRows() =>
        Assert.Equal(4, Rows(Encoding.UTF8.GetBytes(Document($"{Cells}</DATA></TABLE><TABLE><FIELD name='x' datatype='int'/><DATA><TABLEDATA><TR><TD>1</TD></TR></TABLEDATA></DATA></TABLE><TABLE>{Fields}<DATA>{Cells}"))).Count);

    [Fact]
    public void Read_EpochOfTheCoordinateSystem_MovesTheStar()
    {
        var text = Document(
            "<TABLEDATA><TR><TD>10</TD><TD>0</TD><TD>0</TD><TD>3600</TD></TR></TABLEDATA>",
            "<FIELD name='ra' datatype='double' ref='frame'/><FIELD name='dec' datatype='double'/><FIELD name='pmra' datatype='float'/><FIELD name='pmdec' datatype='float' unit='mas.yr**-1'/>");

        var star = Assert.Single(TableFile.Read(Write(Encoding.UTF8.GetBytes(text)), [PositionColumns.Layout], CatalogRows.Read)!);

        Assert.Equal(-0.0155, star.At(2000).ToPosition().DecDegrees, 1e-7);
    }

    [Theory]
    [InlineData("<TD>9.5</TD>", "", "row 1: the row has 8 cells but the table has 9 columns")]
    [InlineData("<TD>10.5</TD>", "<TD>400</TD>", "row 1: \"400\" in column \"ra\" is outside")]
    [InlineData("<TD>1.05E1</TD>", "<TD/>", "row 2: \"\" in column \"ra\" is not a position")]
    [InlineData("unit=\"deg\"", "unit=\"rad\"", "is in \"rad\"")]
    [InlineData("ICRS", "eq_FK4", "Convert it to ICRS")]
    [InlineData("\"double\"", "\"double\" arraysize=\"2\"", "does not hold one number")]
    [InlineData("\"boolean\"", "\"quad\"", "the datatype \"quad\"")]
    [InlineData("arraysize=\"9\"", "arraysize=\"99999999999x99999999999\"", "the arraysize")]
    [InlineData("name=\"note\"", "name=\"RA\"", "both called")]
    [InlineData("</VOTABLE>", "", "damaged or cut short")]
    [InlineData("</VOTABLE>", "</VOTABLE><VOTABLE/>", "damaged or cut short")]
    [InlineData("&amp;", "&mine;", "damaged or cut short")]
    [InlineData("VOTABLE", "html", "not a VOTable")]
    [InlineData("</TABLE>", "</TABLE><INFO name='QUERY_STATUS' value='OVERFLOW'/>", "stars are missing")]
    [InlineData("value=\"OK\"/>", "value=\"ERROR\">No such column</INFO>", "saying \"No such column\"")]
    [InlineData("</TABLE>", "</TABLE><TABLE><FIELD name='ra' datatype='int'/><FIELD name='dec' datatype='int'/><DATA><TABLEDATA></TABLEDATA></DATA></TABLE>", "table 2: it is a second table")]
    [InlineData(Cells, "<TABLEDATA/>", "no stars")]
    [InlineData(Cells, "<BINARY2><STREAM href='rows.bin'/></BINARY2>", "outside the file")]
    [InlineData(Cells, "<FITS><STREAM encoding='base64'/></FITS>", "wrapped in it as FITS")]
    [InlineData(Cells, "<BINARY><STREAM encoding='base64'>AAAAAAAA</STREAM></BINARY>", "row 1: its binary data end in the middle")]
    [InlineData(Cells, "<BINARY><STREAM encoding='base64'>AAAAAAAAAAAAAP////8=</STREAM></BINARY>", "claims over 4 million bytes")]
    [InlineData(Cells, "<BINARY><STREAM encoding='base64'>??</STREAM></BINARY>", "damaged or cut short")]
    public void Read_DamagedOrAmbiguousVoTable_NamesTheCause(string part, string replacement, string expected) =>
        Assert.Contains(expected, Refusal(Encoding.UTF8.GetBytes(Document(Cells).Replace(part, replacement, StringComparison.Ordinal))), StringComparison.Ordinal);

    [Fact]
    public void Read_VoTable_HasTheLimitOfALineOnEachRow_AndNoneOnTheWhole()
    {
        var endless = Document(Cells.Replace("A&amp;B", new string('x', 2 * TextFile.MaxLength), StringComparison.Ordinal));
        var many = Document(Stream("BINARY", string.Concat(Enumerable.Repeat(First, 80_000))));

        Assert.Contains("over 4 million characters", Refusal(RawFits.Gzip(Encoding.UTF8.GetBytes(endless))), StringComparison.Ordinal);
        Assert.Equal(80_000, Rows(Encoding.UTF8.GetBytes(many)).Count);
    }

    [Fact]
    public void Read_AnyTableMangledAtRandom_IsReadOrRefusedButNeverCrashes()
    {
        byte[][] files = [.. Serialisations.Select(data => Encoding.UTF8.GetBytes(Document(data))), Fits(new string('0', 108))];
        Gen.Select(Gen.OneOf(files), Gen.Double[0, 0.999], Gen.Int[0, 3], Gen.Char["<>/\"=&*x09AQ- "].Array[0, 3]).Check(
            edit =>
            {
                var (file, where, cut, letters) = edit;
                var at = (int)(where * (file.Length - cut));

                var error = Record.Exception(() => Catalog.Read(Write([.. file[..at], .. Encoding.ASCII.GetBytes(letters), .. file[(at + cut)..]])));

                Assert.True(error is null or InputException, error?.ToString());
            },
            cases: 2000);
    }

    private static string Stream(string serialisation, string hex) =>
        $"<{serialisation}><STREAM encoding='base64'>\n{Convert.ToBase64String(RawFits.Hex(hex), Base64FormattingOptions.InsertLineBreaks)}\n</STREAM></{serialisation}>";

    private static string Document(string data, string fields = Fields) => $"""
        <?xml version="1.0"?>
        <VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE type="results">
        <INFO name="QUERY_STATUS" value="OK"/>
        <RESOURCE><COOSYS ID="frame" epoch="J2015.5" system="ICRS"/></RESOURCE>
        <TABLE>{fields}<DATA>{data}</DATA></TABLE>
        </RESOURCE><RESOURCE type="meta"><PARAM name="ID" datatype="char" value=""/></RESOURCE></VOTABLE>
        """;

    private static byte[] Fits(string hex) => RawFits.Table(
        27, 2, hex, "PCOUNT  = 0", "GCOUNT  = 1", "TFIELDS = 5", "TTYPE1  = 'SOURCE_ID'", "TFORM1  = 'K'", "TNULL1  = -1", "TTYPE2  = 'designation'", "TFORM2  = '3A'",
        "TTYPE3  = 'ra'", "TFORM3  = 'D'", "TUNIT3  = 'deg'", "TTYPE4  = 'dec'", "TFORM4  = 'E'", "TTYPE5  = 'Tmag'", "TFORM5  = 'E'");

    private static IEnumerable<string> Walk(Table table)
    {
        while (table.NextRow())
        {
            yield return string.Join('|', Shown.Select(key => table.Text(table.Column(key)).ToString()).Select(cell => TableNumbers.IsMissing(cell) ? "" : cell));
        }
    }

    private List<string> Rows(byte[] file) => TableFile.Read(Write(file), [PositionColumns.Layout], Walk)!;

    private string Refusal(byte[] file) => Assert.Throws<InputException>(() => Catalog.Read(Write(file))).Message;

    private string Write(byte[] file)
    {
        File.WriteAllBytes(folder.PathOf("stars"), file);
        return folder.PathOf("stars");
    }
}
