using CsCheck;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Tests.Ingest.Catalogs;

public sealed class PositionListTests : IDisposable
{
    private const string VizierHeader = "#Table\tI_1:\nRAJ2000\tDEJ2000\tVmag\n\"h:m:s\"\t\"d:m:s\"\t \n--------\t---------\t----\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // 08:40:12 is 130.05 degrees, and 52:55:12 is 52.92.
    [Theory]
    [InlineData("130.05,-52.92\n15,-0.5\n")]
    [InlineData("My cluster\n\n130.05  -52.92  # bright\n15.0\t\u22120.5\n130.05 -52.92\n")]
    [InlineData("130,05;-52,92\n15;-0,5\n")]
    [InlineData("08:40:12 -52:55:12\n01:00:00.0,-00:30:00.0\n")]
    [InlineData("RA Dec\n08 40 12 -52 55 12\n01 00 00 -00 30 00\n")]
    [InlineData("08h40m12s -52d55m12s\n15°00′00″ \u221200°30′00″\n")]
    [InlineData("08:40:12-52:55:12\n1h 0m 0s, -0° 30' 0\"\n")]
    [InlineData("ra,dec\n130.05,-52.92\n15,-0.5\n")]
    [InlineData("# ra dec\n130.05 -52.92\n15 -0.5\n")]
    [InlineData("Dec (deg);Name;RA (deg)\n-52,92;a;130,05\n-0,5;b;15\n")]
    [InlineData("name,RA (h:m:s),Dec (d:m:s)\nVega,08:40:12,-52:55:12\nb,01 00 00,-00 30 00\n")]
    [InlineData("target,ra,dec\nWASP-126,130.05,-52.92\n25155310,15,-0.5\n")]
    [InlineData("id,ra,dec\n1,130.05,-52.92\n2,15,-0.5\n")]
    [InlineData("id,ra,dec\n4666498154837086208,130.05,-52.92\n4666498154837086209,15,-0.5\n")]
    [InlineData("08 40.2 -52 55.2\n01 00 00 -00 30\n")]
    [InlineData("MAIN_ID,RA,DEC\nNGC 1,08 40 12,-52 55.2\nNGC 2,01 00.0,-00 30\n")]
    [InlineData(VizierHeader + "08 40 12\t-52 55 12\t9.1\n\n" + VizierHeader + "01 00 00\t-00 30 00\t8.2\n")]
    [InlineData("ra,dec,comment\n130.05,-52.92,\"a double; see its\nra, dec in 2019\"\n15,-0.5,\n")]
    [InlineData("ra dec comment\n130.05 -52.92 \"of two\nlines\"\n15 -0.5 none\n")]
    [InlineData("ra,dec,\"my\ncomment\"\n130.05,-52.92,\n\"# Added in\n2019, 5\",,\n15,-0.5,\n")]
    [InlineData("\"# Of\n2019\"\n130.05,-52.92\n15,-0.5\n")]
    public void Read_Positions_AreInDegrees(string text) => Assert.Equal("130.05000,-52.92000/ 15.00000,-0.50000/", Read(text));

    [Theory]
    [InlineData("130.05,-52.92,8\n130 8\n25155310 1\n", "25155310/1 130.05000,-52.92000/8 130.00000,8.00000/")]
    [InlineData("130 8\n", "130/8")]
    [InlineData("05 37 12 +15 07.3 8\n", "84.30000,15.12167/8")]
    [InlineData("tic,comment\n25155310,\"bright\ntarget, binary\"\n6,x\n", "25155310/ 6/")]
    [InlineData("RA Dec sector\n08 40 12 -52 55 12 8\n", "130.05000,-52.92000/8")]
    [InlineData("tic,ra,dec,sector\n5,1,2,\n,360,2,\"8,9\"\n", "5/ 0.00000,2.00000/8 0.00000,2.00000/9")]
    [InlineData("ID,ra,dec,Tmag\n25155310,1,2,9\n", "25155310/")]
    [InlineData("name,sector\npi Men,1\nTIC 5,\n", "5/ pi Men/1")]
    [InlineData("name,sec\n25155310,1\n", "25155310/1")]
    [InlineData("name,type\nVega,object\nDeneb,star\n", "Vega/ Deneb/")]
    [InlineData("Name\nWASP-126\n55 Cnc\n25155310\n", "25155310/ WASP-126/ 55 Cnc/")]
    public void Read_ListOfSeveralKinds_TakesEachRowAsItIsMeant(string text, string expected) => Assert.Equal(expected, Read(text));

    [Fact]
    public void Read_NumbersThatMayNotBeTheTics_AreReadAsBeforeWithAWarning() =>
        Assert.Equal(
            "101/ : column \"id\" is taken to hold TIC numbers, and RA and Dec are not used. Call it TIC if so, or name if not.",
            Read("id,ra,dec\n101,130.05,-52.92\n").Replace($"{folder.PathOf("list.csv")}, line 1", "", StringComparison.Ordinal));

    [Theory]
    [InlineData("130.05,-52.92\n130.05,-95\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n25:00:00 +10:00:00\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n08:61:00 +10:00:00\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n130,05,-52,92\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n130.05,-52.92,11.3\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n130.05\n", "line 2", "is not an RA and a Dec")]
    [InlineData("130.05,-52.92\n08 40 52 55\n", "line 2", "is not an RA and a Dec")]
    [InlineData(VizierHeader + "08 40 12\t-52 55 12\t9.1\n#Table\tI_2:\nDEJ2000\tRAJ2000\ndeg\tdeg\n---\t---\n1\t2\n", "line 7", "a second table starts here")]
    [InlineData("ra,dec\nrad,rad\n1.2,0.3\n", "line 1", "is in \"rad\"")]
    [InlineData("ra,dec,name\n\"# Never closed\n1,2,a\n3,4,\"b\"\n", "line 2", "none closes it")]
    [InlineData("25.155;8\n", "line 1", "is not a TIC number")]
    [InlineData("Vega 279.23 38.78\n130.05 -52.92\n", "line 1", "is not a position")]
    [InlineData(",-52.92\n15.5,-0.5\n", "line 1", "is not a TIC number")]
    [InlineData("?,-52.92\n15.5,-0.5\n", "line 1", "is not a position")]
    [InlineData("sector\n1\n2\n", "line 1", "is not a TIC number")]
    [InlineData("l b\n270.4 -6.8\n", "line 1", "header of RA and Dec")]
    [InlineData("ra_h,dec\n8.67,-52.92\n", "line 1", "header of RA and Dec")]
    [InlineData("Dec RA\n10 40 12 +12 55 12\n", "line 1", "in that order")]
    [InlineData("lon,lat\n8.67,-52.92\n", "line 1", "which columns")]
    [InlineData("RA Dec mag\n08 40 12 -52 55 12 8\n", "line 1", "which columns")]
    [InlineData("ra (hours),dec\n8.67,-52.92\n", "line 1", "is in \"hours\"")]
    [InlineData("RA (B1950),Dec (B1950)\n8.67,-52.92\n", "line 1", "Convert it to ICRS")]
    [InlineData("ra,dec\n130.05,\n", "line 2", "is not a position")]
    [InlineData("ra,dec\n361,0\n", "line 2", "is outside 0 to 360")]
    [InlineData("id,ra,dec\n2.5E+08,1,2\n", "line 2", "scientific notation")]
    [InlineData("name,sector\n2.5E+08,1\n", "line 2", "scientific notation")]
    public void Read_DamagedOrAmbiguousPositions_NameTheLineAndTheCause(string text, string place, string cause) =>
        Assert.Matches($"{place}: .*{cause}", Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void Parse_AnyPositionInAnySexagesimalForm_ComesBack() =>
        Gen.Select(Gen.Int[0, 863_999], Gen.Int[-324_000, 324_000], Gen.OneOf("::_::_", "  _  _", "hmsdms"), Gen.OneOf(" ", ",", "; ", "\t")).Check(sample =>
        {
            var (tenths, arcseconds, marks, gap) = sample;
            var north = Math.Abs(arcseconds);
            var text = $"{tenths / 36_000:D2}{marks[0]}{tenths / 600 % 60:D2}{marks[1]}{tenths % 600 / 10.0:00.0}{marks[2]}{gap}"
                + $"{(arcseconds < 0 ? '-' : '+')}{north / 3600:D2}{marks[3]}{north / 60 % 60:D2}{marks[4]}{north % 60:D2}{marks[5]}";

            var position = PositionLine.Parse(text.Replace("_", "", StringComparison.Ordinal))!.Value.Position;

            Assert.Equal(tenths / 2400.0, position.RaDegrees, 1e-9);
            Assert.Equal(arcseconds / 3600.0, position.DecDegrees, 1e-9);
        });

    [Fact]
    public void Read_AnyQuotedComment_HidesNoRow() =>
        Gen.OneOf("ra", "dec", "target", "tic", "12", "--", ",", ";", " ", "\t", "\n", "\n", "\"\"", "#").Array[0, 12].Check(pieces =>
        {
            var comment = string.Concat(pieces);

            Assert.Equal("5/ 6/ 7/", Read($"tic,comment\n5,\"{comment}\"\n\"# {comment}\"\n6,\"{comment}\"\n7,\n"));
        });

    [Fact]
    public void Read_AnyJumble_GivesTargetsOrAnInputError() =>
        Gen.OneOf("ra", "dec", "name", "id", "12", "8.5", "-", ":", "h", "m", ",", ";", " ", " ", "\n", "\n", "\"", "#").Array[0, 25].Check(
            pieces => Assert.True(Record.Exception(() => Read(string.Concat(pieces))) is null or InputException, string.Concat(pieces)), cases: 1000);

    private string Read(string text)
    {
        File.WriteAllText(folder.PathOf("list.csv"), text);
        var list = TargetList.Read(folder.PathOf("list.csv"));
        string[] items =
        [
            .. list.Stars.Select(star => $"{star.Tic}/{star.Sector}"),
            .. list.Names.Select(star => $"{star.Name}/{star.Sector}"),
            .. list.Positions.Select(place => $"{place.Position.RaDegrees:F5},{place.Position.DecDegrees:F5}/{place.Sector}"),
        ];
        return $"{string.Join(' ', items)} {list.Warning}".TrimEnd();
    }
}
