using CsCheck;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;

namespace Pipeline.Stages.Tests.Ingest.Catalogs;

public sealed class TargetListTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("25155310\n261136679\n")]
    [InlineData("TIC 25155310\ntic-261136679")]
    [InlineData("TIC\n25155310\n\n261136679\n25155310\n")]
    [InlineData("TIC targets\nTIC 25155310\nTIC 261136679\n")]
    [InlineData("# TIC targets\nTIC 25155310  # WASP-126\n# resting: 123\n\"TIC 261136679\";;\n")]
    [InlineData("My stars, for sector 1\n\nname,TIC ID\n\"WASP-126, b\",25155310.0\n,,\npi Men,TIC 261136679\n")]
    [InlineData("#\n# Full target list for sector 1\n#\nTICID,Camera,CCD,Tmag,RA,Dec\n25155310,4,1,10.56,63.3739,-69.2268\n261136679,4,2,5.1,84.2912,-80.4691\n")]
    [InlineData("# List\n#  TICID  Camera  CCD  Tmag\n#\n25155310\t4\t1\t10.56\n261136679\t4\t2\t5.1\n")]
    [InlineData("#TIC_ID,RA,DEC\n0000000025155310,63.3739,-69.2268\n0000000261136679,84.2912,-80.4691\n")]
    [InlineData("sep=;\nid;tic;note\n1;25155310;\"two\nlines\"\n2;261136679;2\" seeing\n")]
    [InlineData("tic,ra\n25155310,1\n\uFEFFtic,ra\n261136679,2\n")]
    public void Read_ListWithoutSectors_GivesBothStars(string text) => Assert.Equal("25155310/ 261136679/", Read(text));

    [Theory]
    [InlineData("25155310,1\n261136679\n")]
    [InlineData("TIC 25155310 s0001\nTIC 261136679\n")]
    [InlineData("TIC sector\nTIC 25155310 1\nTIC 261136679\n")]
    [InlineData("Sector\tTIC\n1\t25155310\n\t261136679\n")]
    [InlineData("tic;sector\n25155310;Sector 1\n261136679\n")]
    [InlineData("star,sector\n25155310,1\n261136679,\n")]
    public void Read_ListWithSomeSectors_KeepsThem(string text) => Assert.Equal("25155310/1 261136679/", Read(text));

    [Fact]
    public void Read_SeveralSectorsInACell_GivesATargetForEach() => Assert.Equal("5/1 5/28", Read("TIC ID,TOI,Sectors\n5,144.01,\"1,28\"\n"));

    [Theory]
    [InlineData("2.5E+08\n261136679\n", "line 1", "scientific notation")]
    [InlineData("tic;sector\n1;1\n2,61E+08;1\n", "line 3", "scientific notation")]
    [InlineData("25,155,310\n", "line 1", "no separators")]
    [InlineData("25,155\n", "line 1", "thousands separator")]
    [InlineData("25.155\n", "line 1", "is not a TIC number")]
    [InlineData("tic,sector\n25,155,310,1\n", "line 2", "4 cells")]
    [InlineData("4666498154837086208\n", "line 1", "is not a TIC number")]
    [InlineData("-5\n7\n", "line 1", "is not a TIC number")]
    [InlineData("25155310\npi Men\n", "line 2", "\"pi Men\" is not a TIC number")]
    [InlineData("tic,sector\n#REF!,1\n261136679,1\n", "line 2", "#REF!")]
    [InlineData("#N/A\n261136679\n", "line 1", "#N/A")]
    [InlineData("NaN\n261136679\n", "line 1", "NaN")]
    [InlineData("TC 25155310\n261136679\n", "line 1", "TC 25155310")]
    [InlineData("\uFF12\uFF15\uFF11\uFF15\uFF15\uFF13\n261136679\n", "line 1", "is not a TIC number")]
    [InlineData("KIC\n8462852\n", "line 1", "KIC")]
    [InlineData("TOI-144\n25155310\n", "line 1", "TOI-144")]
    [InlineData("star,mag\n25155310,10\n", "line 1", "no column called TIC")]
    [InlineData("tic,sector\n25155310,1-3\n", "line 2", "\"1-3\" in column \"sector\" is not a sector")]
    [InlineData("tic,TIC\n1,2\n", "line 1", "both called")]
    [InlineData("tic,note\n1,\"open\n2,x\n", "line 2", "none closes it")]
    [InlineData("tic,sector\n", "list.csv", "names no target")]
    [InlineData("", "list.csv", "names no target")]
    public void Read_DamagedOrAmbiguousList_NamesThePlaceAndTheCause(string text, string place, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(text)).Message;

        Assert.Contains($"{place}: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Fact]
    public void Read_AnyListInAnyLayout_ComesBack() =>
        Gen.Select(
            Gen.Select(Gen.Long[1000, 10_005_000_000], Gen.Int[1, 120]).ArrayUnique[1, 70],
            Gen.OneOf(",", ";", "\t", " ", " , ", "|"),
            Gen.OneOf("", "TIC ", "tic", "000"),
            Gen.OneOf("", "Targets for the night\n\n", "# comment, with \" a quote\n"),
            Gen.Bool).Check(sample =>
        {
            var (targets, delimiter, prefix, title, header) = sample;
            var rows = targets.Select(target => $"{prefix}{target.Item1}{delimiter}{target.Item2}\n");

            var read = Read(title + (header ? $"TIC{delimiter}Sector\n" : "") + string.Concat(rows));

            Assert.Equal(string.Join(' ', targets.Select(target => $"{target.Item1}/{target.Item2}")), read);
        });

    [Fact]
    public void Read_AnyJumble_GivesTargetsOrAnInputError() =>
        Gen.OneOf("tic", "sector", "TIC ", "12", "8", ",", ";", "\t", " ", "\n", "\n", "\"", "#", ".", "E+", "--", "(", "|").Array[0, 25].Check(
            pieces => Assert.True(Record.Exception(() => Read(string.Concat(pieces))) is null or InputException, string.Concat(pieces)), cases: 1000);

    private string Read(string text)
    {
        File.WriteAllText(folder.PathOf("list.csv"), text);
        return string.Join(' ', TargetList.Read(folder.PathOf("list.csv")).Stars.Select(target => $"{target.Tic}/{target.Sector}"));
    }
}
