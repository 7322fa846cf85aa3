using CsCheck;
using Pipeline.Stages.Ingest.TableFormats;

namespace Pipeline.Stages.Tests.Ingest.TableFormats;

public sealed class CellSplitterTests
{
    [Theory]
    [InlineData("a, b ,,c,", ',', "a|b||c|")]
    [InlineData("\t1\t\t\"x\ty\"", '\t', "|1||x\ty")]
    [InlineData("  1   \"Gaia DR3 5\"  \"\" 2 ", ' ', "1|Gaia DR3 5||2")]
    [InlineData("1;2\" seeing;3", ';', "1|2\" seeing|3")]
    public void Split_Line_GivesItsCells(string line, char delimiter, string cells) => Assert.Equal(cells.Split('|'), CellSplitter.Split(line, delimiter));

    [Fact]
    public void TrySplit_QuotedCellsOfAnyText_ComeBack() =>
        Gen.Select(Gen.String[Gen.Char["a1,;\t \"\n#"], 0, 8].Array[1, 6], Gen.Char[",;\t |"]).Check(sample =>
        {
            var escaped = sample.Item1.Select(cell => cell.Replace("\"", "\"\"", StringComparison.Ordinal)).ToArray();
            var record = string.Join(sample.Item2, escaped.Select(cell => $"\"{cell}\""));
            var cells = new List<Range>();

            Assert.True(CellSplitter.TrySplit(record, sample.Item2, cells));
            Assert.Equal(escaped, cells.Select(cell => record[cell]));
        });
}
