using Pipeline.Host.Tests.Commands.Fetch;

namespace Pipeline.Host.Tests.Joining;

public class ArchiveJoinTests : ArchiveCommandTests
{
    [Fact]
    public void Run_TicWithNoSector_JoinsEverySectorOfTheArchive()
    {
        var result = Command(context => context, "run", "--tic", "25155310", "--out", Folder.PathOf("out"), "--json").Expect(0);

        var star = File.ReadAllLines(result.Json.GetProperty("joined").GetString()!)[1];
        Assert.StartsWith("tic25155310,25155310,290,-62,13 14,2,120,", star, StringComparison.Ordinal);
        Assert.Single(Held("out/joined", ".fits"));
        Assert.Single(Held("out/reports/joined", ".html"));
    }
}
