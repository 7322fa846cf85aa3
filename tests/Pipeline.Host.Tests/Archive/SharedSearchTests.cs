using Pipeline.Host.Tests.Cli;
using Pipeline.Host.Tests.Commands.Fetch;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Archive;

public sealed class SharedSearchTests : ArchiveCommandTests
{
    private const string Search = "Caom.Filtered";

    [Fact]
    public void Shards_WithNoSectorAndCachesOfTheirOwn_SearchOnceBetweenThem()
    {
        string[] targets = ["--tic", "25155310,2002,9009", "--target", "WASP-126", "--cutout", "290,-62", "--size", "9x7"];

        var shards = Enumerable.Range(1, 4).AsParallel().Select(part => Run([.. targets, "--shard", $"{part}/4", "--cache", Folder.PathOf($"cache{part}")])).ToList();

        // Three pixel files, two cutouts, and a star that has no data, which only one shard reports.
        Assert.Equal(5, shards.Sum(shard => Count(shard, "processed")));
        Assert.Contains("TIC 9009: the archive has no 2min pixel file of it. Check", Assert.Single(shards, shard => shard.Status == 1).Error, StringComparison.Ordinal);
        Assert.Equal(3, Mast.Searches(Search));
        Assert.Equal(1, Mast.Searches("Name.Lookup"));
        Assert.Equal(1, Mast.Count("radius=0"));
    }

    [Fact]
    public void Shards_RunAgain_SearchOnceMore_AndFindANewSector()
    {
        Assert.Equal(1, Round());

        Mast.Stars.Add(Second with { Sector = 15 });

        Assert.Equal(2, Round());
        Assert.Equal(2, Mast.Searches(Search));

        int Round() => Enumerable.Range(1, 3).Sum(part => Count(Run("--tic", "2002", "--shard", $"{part}/3").Expect(0), "total"));
    }

    [Theory]
    [InlineData(200, 23 * 60, 1)]
    [InlineData(200, 25 * 60, 2)]
    [InlineData(403, 5, 1)]
    [InlineData(403, 15, 2)]
    public void Shard_ThatComesLate_SearchesAgainOnlyIfTheAnswerIsOld(int status, int minutes, int searches)
    {
        Mast.Interfere = (_, reply) => reply with { Status = status };

        Run("--tic", "9009", "--shard", "1/2");
        Command(context => context with { Clock = new LateClock(minutes) }, Arguments("--tic", "9009", "--shard", "2/2"));

        Assert.Equal(searches, Mast.Searches(Search));
    }

    [Fact]
    public void Submit_SearchesForItsTasks_AndRunsFewAtOnceIfTheyDownload()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 30).Select(tic => new MockStar(tic)));
        string[] targets = ["--tic", string.Join(',', Enumerable.Range(1, 30))];

        Assert.Matches(@"--array=[-0-9,]+%8 ", Submit([.. targets, "--dry-run"]).Expect(0).Output);
        Assert.Matches(@"--array=[-0-9,]+%20 ", Submit([.. targets, "--sector", "13", "--dry-run", "--max-running", "20"]).Expect(0).Output);
        Assert.Matches(@"--array=[-0-9,]+ ", Submit([.. targets, "--dry-run", "--offline"]).Expect(0).Output);
        Assert.False(Directory.Exists(Folder.PathOf("out")));

        Assert.Contains("sbatch is not on PATH", Submit(targets).Error, StringComparison.Ordinal);
        Run([.. targets, "--shard", "1/30"]).Expect(0);

        Assert.Equal(2 * 30, Mast.Searches(Search));
    }

    private CliResult Submit(string[] flags) => Command(context => context, ["submit", .. flags, "--out", Folder.PathOf("out")]);

    private sealed class LateClock(int minutes) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddMinutes(minutes);
    }
}
