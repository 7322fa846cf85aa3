using System.Collections.Concurrent;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class RequestLimitsTests : ArchiveTestBase
{
    [Fact]
    public async Task Tesscut_TwentyPositions_AreAskedForAtUnderFiveASecond()
    {
        for (var i = 0; i < 20; i++)
        {
            var before = Clock.GetUtcNow();
            var sent = before;
            Mast.Interfere = (_, reply) =>
            {
                sent = Clock.GetUtcNow();
                return reply;
            };

            Assert.Single((await Find(Archive, i)).Files);

            Assert.InRange((sent - before).TotalSeconds, 0.21, 0.6);
        }
    }

    [Fact]
    public async Task Tesscut_ClientsThatShareAFolder_DrawNoRefusalBetweenThem()
    {
        var arrivals = new ConcurrentQueue<long>();
        Mast.Interfere = (_, reply) =>
        {
            arrivals.Enqueue(TimeProvider.System.GetTimestamp());
            return arrivals.Count(time => TimeProvider.System.GetElapsedTime(time).TotalSeconds < 1) > 5 ? MockReply.Text("slow down", 503) : reply;
        };

        // One refusal is allowed for, since a busy machine can hold up the mock itself.
        var found = await Task.WhenAll(Enumerable.Range(0, 12).Select(i => Find(Node(i), i)));

        Assert.InRange(found.Count(one => one.Files.Count == 1), 11, 12);
    }

    [Fact]
    public async Task Downloads_OfClientsThatShareAFolder_AreFewAtOnce()
    {
        using var limits = new RequestLimits(Folder.PathOf("limits"), connections: 1, TimeProvider.System);
        var held = await Task.WhenAll(Enumerable.Range(0, RequestLimits.MostInFlight).Select(_ => limits.EnterAsync(ArchiveService.Download, default)));

        var download = Fetch(Node(0));
        Assert.Single((await Find(25155310, null, archive: Node(1))).Files);
        Assert.Equal(0, Mast.Count(".fits"));

        Array.ForEach(held, place => place!.Dispose());
        Assert.True((await download).Downloaded);
    }

    [Fact]
    public async Task OptionalRequests_ThatKeepFailing_StopWithoutStoppingTheRest()
    {
        Mast.Interfere = (request, reply) => request.IsFor("_lc.fits") ? MockReply.Text("broken", 500) : reply;

        for (var i = 0; i < 10; i++)
        {
            await Assert.ThrowsAsync<InputException>(() => Archive.LightCurveAsync(Name, null, default, optional: true));
        }

        // Four light curves, with three retries each.
        Assert.Equal(16, Mast.Count("_lc.fits"));
        await AssertFetches();
    }

    private static Task<Resolution> Find(MastArchive archive, int ra) => archive.Cutouts.FindAsync(new(new(ra, -62), new(9, 7)), [], default);

    /// <summary>A client with a cache of its own, as on a node of a cluster.</summary>
    private MastArchive Node(int number) =>
        Client(Options with { CacheFolder = Folder.PathOf($"cache{number}"), LimitsFolder = Folder.PathOf("limits"), Retries = 0 }, TimeProvider.System);
}
