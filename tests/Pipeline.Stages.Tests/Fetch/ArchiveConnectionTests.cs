using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Stages.Tests.Fetch;

public sealed class ArchiveConnectionTests : ArchiveTestBase
{
    [Theory]
    [InlineData(429)]
    [InlineData(500)]
    [InlineData(503)]
    [InlineData(504)]
    public async Task Fetch_BusyServer_IsTriedAgainAfterUnevenWaits(int status)
    {
        Mast.Spoil(".fits", 5, _ => MockReply.Text("busy", status));

        await AssertFetches();

        Assert.Equal(5, Warnings.Count(warning => warning.Contains($"HTTP {status}", StringComparison.Ordinal)));
        Assert.InRange(Clock.SecondsWaited, 10, 70);
        Assert.NotEqual([2, 4, 8, 16, 32], Clock.Waits.Select(wait => wait.TotalSeconds));
    }

    [Theory]
    [InlineData("Retry-After: 90")]
    [InlineData("Retry-After: Wed, 01 Jan 2020 00:01:30 GMT", "Date: Wed, 01 Jan 2020 00:00:00 GMT")]
    public async Task Fetch_RetryAfter_IsObeyed(params string[] headers)
    {
        Mast.Spoil(".fits", 1, _ => new([], 429) { Headers = headers });

        await AssertFetches();

        Assert.InRange(Clock.SecondsWaited, 90, 91);
    }

    [Fact]
    public async Task Fetch_RetryAfterOfHours_FailsAtOnceAndHoldsOtherRequestsBack()
    {
        Mast.Spoil(".fits", 1, _ => new([], 503) { Headers = ["Retry-After: 14400"] });

        await AssertFails(Fetch(), "asks for no requests before");
        AssertUnresolved(await Find(1, 13), "asks for no requests before");

        Assert.Single(Mast.Requests);
        Assert.InRange(Clock.SecondsWaited, 0, 10);
    }

    [Theory]
    [InlineData(404, 1, "does not have it")]
    [InlineData(403, 1, "HTTP 403")]
    [InlineData(503, 7, "HTTP 503")]
    public async Task Fetch_LastingError_IsRetriedOnlyIfItMayPass(int status, int attempts, string cause)
    {
        Mast.Interfere = (_, _) => MockReply.Text("no", status);

        Assert.Equal(ProblemKind.Unavailable, (await AssertFails(Fetch(), Star.PixelFile, cause)).Kind);

        Assert.Equal(attempts, Mast.Requests.Count);
        Assert.Empty(Files);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public async Task Fetch_Stall_IsAbandonedAndTriedAgain(int bytesSent)
    {
        Mast.Spoil(".fits", 1, reply => reply with { StopAfter = bytesSent, Stall = true });
        var impatient = Options with { StallTimeout = TimeSpan.FromSeconds(0.3), RetryDelay = TimeSpan.FromSeconds(0.01), Retries = 100 };

        await AssertFetches(Client(impatient, TimeProvider.System));

        Assert.Contains(Warnings, warning => warning.Contains("stalled", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Fetch_SlowerThanTheDeadline_Fails()
    {
        Mast.Interfere = (_, reply) => reply with { StopAfter = 5000, Stall = true };

        await AssertFails(Fetch(Client(Options with { DownloadDeadline = TimeSpan.FromSeconds(0.2) }, TimeProvider.System)), "deadline of 0.2 s");

        Assert.DoesNotContain(Star.PixelFile, Files);
    }

    [Fact]
    public async Task Fetch_ManyAtOnce_UsesNoMoreConnectionsThanAllowed()
    {
        Mast.Stars.AddRange(Enumerable.Range(1, 8).Select(tic => new MockStar(tic)));
        var (open, seen) = (0, new System.Collections.Concurrent.ConcurrentBag<int>());
        Mast.Interfere = (_, reply) =>
        {
            seen.Add(Interlocked.Increment(ref open));
            SpinWait.SpinUntil(() => seen.Count >= 2, TimeSpan.FromMinutes(1));
            Thread.Sleep(20);
            Interlocked.Decrement(ref open);
            return reply;
        };
        var archive = Client(Options with { Connections = 2 });

        await Task.WhenAll(Mast.Stars.Select(star => archive.PixelFileAsync(ProductName.Parse(star.PixelFile)!, null, default)));

        Assert.Equal(2, seen.Max());
    }

    [Fact]
    public async Task Fetch_NoNetwork_CostsABatchOneRetryAndSaysHowToSupplyEachFile()
    {
        Mast.Dispose();

        for (var tic = 1; tic <= 50; tic++)
        {
            var star = new MockStar(tic);
            await AssertFails(Archive.PixelFileAsync(ProductName.Parse(star.PixelFile)!, null, default), "could not be reached", star.UriFolder + star.PixelFile, Archive.Cache.Products(Name.Sector));
        }

        Assert.Single(Clock.Waits);
    }

    [Fact]
    public async Task Fetch_OutageAfterTheServerHasWorked_IsBorneForTenMinutesAndRecoveredFrom()
    {
        await Find(1, 13);
        Mast.Interfere = (_, _) => MockReply.Text("down", 503);

        while (!(await AssertFails(Fetch(), "HTTP 503")).Message.Contains("not tried", StringComparison.Ordinal))
        {
            Assert.InRange(Clock.SecondsWaited, 0, 900);
        }

        Assert.InRange(Clock.SecondsWaited, 600, 900);
        Mast.Interfere = (_, reply) => reply;
        Clock.Advance(TimeSpan.FromMinutes(10));
        await AssertFetches();
    }

    [Fact]
    public async Task Fetch_Offline_AsksNothingAndUsesTheCache()
    {
        var offline = Client(Options with { Offline = true });

        await AssertFails(Fetch(offline), Star.PixelFile, "not in the cache", "jointphot fetch");
        Assert.Empty(Mast.Requests);
        Assert.False(Directory.Exists(offline.Cache.Root));

        await Fetch();
        Assert.False((await Fetch(offline)).Downloaded);
    }

    [Fact]
    public void Options_Environment_IsAppliedAndChecked()
    {
        var options = Options.WithEnvironment(name => name switch { "JOINTPHOT_CACHE" => "elsewhere", "JOINTPHOT_OFFLINE" => "1", "JOINTPHOT_MAST_URL" => "", _ => null });

        Assert.Equal(Options with { CacheFolder = "elsewhere", Offline = true }, options.Validated());
        Assert.False(Options.WithEnvironment(name => name == "JOINTPHOT_OFFLINE" ? "false" : null).Offline);
        Assert.StartsWith("archive.mast_url", Assert.Throws<InputException>((options with { MastUrl = "mirror/mast" }).Validated).Message, StringComparison.Ordinal);
    }
}
