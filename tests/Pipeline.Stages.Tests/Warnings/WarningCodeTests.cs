using System.Text.RegularExpressions;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Tests.Warnings;

public class WarningCodeTests
{
    [Fact]
    public void Manual_ListsEveryCode_InOrder()
    {
        var page = Directory.GetFiles(Repository.PathOf("docs"), "warnings.md", SearchOption.AllDirectories).Single();
        var listed = Regex.Matches(File.ReadAllText(page), @"^\| `(\w+)` \|", RegexOptions.Multiline).Select(match => match.Groups[1].Value);

        Assert.Equal(listed, WarningCode.All.Select(code => code.Name));
    }

    [Fact]
    public void Codes_ComeOnceEach_TheGravestFirst_AndAnUnknownOneLast()
    {
        Warning[] warnings =
        [
            WarningCode.Named("later").Because("a"), WarningCode.NoTrend.Because("b"), WarningCode.Named("blended").Because("c"), WarningCode.NoTrend.Because("d"),
        ];

        Assert.Equal("blended no_trend later", string.Join(' ', warnings.Codes()));
    }

    [Fact]
    public void Warning_StoredWithoutACode_IsUncoded()
    {
        using var stream = new MemoryStream();
        var writer = new Photometry.Fits.FitsWriter(stream);
        writer.WriteHeader(new());
        writer.WriteTable(new(), [Stages.Output.StoredTable.TextColumn("WARNING", ["Mind the gap."])]);
        stream.Position = 0;
        using var reader = new Photometry.Fits.FitsReader(stream);
        Assert.True(reader.MoveNext() && (reader.Table is not null || reader.MoveNext()));

        var warnings = Stages.Output.WarningsHdu.Read(new(reader.Table!, reader.ReadAllRows()));

        Assert.Equal([WarningCode.Uncoded.Because("Mind the gap.")], warnings);
    }
}
