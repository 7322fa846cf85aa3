using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Tests.Fetch.Mock;

namespace Pipeline.Host.Tests.Commands.Fetch;

public sealed class FetchCommandTests : ArchiveCommandTests
{
    [Fact]
    public void Fetch_OneStar_GetsAllThatAnOfflineRunNeeds_AndThenNothingMore()
    {
        var first = Fetch("--tic", "TIC 25155310", "--sector", "13", "--json").Expect(0);
        var requests = Mast.Requests.Count;
        var second = Fetch("--tic", "25155310", "--sector", "13").Expect(0);
        var run = Command(context => context, "run", "--tic", "25155310", "--sector", "13", "--catalog", "tic", "--offline", "--no-report", "--out", Folder.PathOf("out"), "--json");

        var target = Assert.Single(first.Json.GetProperty("targets").EnumerateArray());
        Assert.Equal("downloaded", target.GetProperty("status").GetString());
        Assert.Equal(MockFiles.Curve(First), File.ReadAllBytes(target.GetProperty("reference").GetString()!));
        Assert.Equal(Held("cache/prf", ".fits").Order(), target.GetProperty("prf").EnumerateArray().Select(path => path.GetString()).Order());
        Assert.Equal(4, target.GetProperty("prf").GetArrayLength());
        Assert.Equal(Assert.Single(Held("cache/tic", ".csv")), target.GetProperty("catalog").GetString());
        Assert.Equal(Assert.Single(Held("cache/products/s0013", First.PixelFile)) + "\n", second.Output);
        Assert.Contains("1 cached", second.Error, StringComparison.Ordinal);
        Assert.Equal([First.LightCurve], Column(run.Expect(0), "reference"));
        Assert.Equal(requests, Mast.Requests.Count);
    }

    [Theory]
    [InlineData("--tic 25155310", "25155310/13 25155310/14")]
    [InlineData("--tic 3003,2002 --tic 3003 --sector 13", "3003/13 2002/13")]
    [InlineData("--sector 13-14", "25155310/13 2002/13 3003/13 25155310/14")]
    [InlineData("--targets LIST", "25155310/14 2002/13")]
    [InlineData("--targets LIST --sector 13", "2002/13")]
    [InlineData("--script SCRIPT", "3003/13 25155310/14")]
    [InlineData("--script SCRIPT --sector 14", "25155310/14")]
    public void DryRun_ListsWhatTheFlagsName_AndDownloadsNoProduct(string flags, string expected)
    {
        var list = Write("list.csv", "My stars\r\nTIC;Sector\r\nTIC 25155310;14\r\n2002;\r\n");
        var script = Write("get.sh", $"#!/bin/sh\n{Third.ScriptLine}{(First with { Sector = 14 }).ScriptLine}touch '{Folder.PathOf("ran")}'\n");

        var result = Fetch([.. flags.Split(' ').Select(word => word switch { "LIST" => list, "SCRIPT" => script, _ => word }), "--dry-run"]).Expect(0);

        var stars = expected.Split(' ').Select(pair => Mast.Stars.Single(star => $"{star.Tic}/{star.Sector}" == pair));
        Assert.Equal(string.Concat(stars.Select(star => star.PixelFile + "\n")), result.Output);
        Assert.Equal(0, Mast.Count(".fits"));
        Assert.False(File.Exists(Folder.PathOf("ran")));
    }

    [Fact]
    public void Fetch_SomeTargetsFail_GetsTheRestAndSaysWhy()
    {
        Mast.Interfere = (request, reply) => request.IsFor(Second.PixelFile) ? new(MockFiles.Pixels(Third)) : reply;

        var result = Fetch("--tic", "25155310,2002,9009", "--sector", "13", "--no-prf", "--no-catalog", "--no-reference", "--json").Expect(1);

        Assert.Equal(["downloaded", "failed", "failed"], Column(result, "status"));
        Assert.Equal(["", "wrong_product", "unavailable"], Column(result, "error_kind"));
        Assert.Contains("TIC 9009, sector 13: the archive has no 2min pixel file", result.Error, StringComparison.Ordinal);
        Assert.Equal(First.PixelFile, Path.GetFileName(Assert.Single(Held("cache", ""))));
    }

    [Fact]
    public void Fetch_Cutout_AsksForItsSize()
    {
        var result = Fetch("--cutout", "290,-62", "--size", "9x7", "--sector", "14").Expect(0);

        Assert.EndsWith("tess-s0014-2-1_290.000000_-62.000000_9x7_astrocut.fits\n", result.Output, StringComparison.Ordinal);
        Assert.Equal(1, Mast.Count("x=9&y=7&units=px&sector=14"));
    }

    [Fact]
    public void Fetch_LocalFiles_GetsOnlyTheirTemplatesAndNeighbours()
    {
        Directory.CreateDirectory(Folder.PathOf("mine"));
        File.WriteAllBytes(Folder.PathOf("mine/a_tp.fits"), MockFiles.Pixels(First));
        File.WriteAllBytes(Folder.PathOf("mine/a_lc.fits"), MockFiles.Curve(First));

        Assert.Equal(1, Count(Fetch(Folder.PathOf("mine"), "--json").Expect(0), "total"));

        Assert.Equal((4, 1, 5), (Held("cache/prf", ".fits").Length, Held("cache/tic", ".csv").Length, Mast.Requests.Count));
    }

    [Fact]
    public void Fetch_NoNetwork_FailsEveryTargetWithoutRetryingEach()
    {
        Mast.Dispose();

        var result = Fetch("--script", Write("get.sh", string.Concat(Enumerable.Range(1, 300).Select(tic => new MockStar(tic).ScriptLine))), "--json").Expect(1);

        Assert.Equal(300, Column(result, "error").Count(error => error.Contains("could not be reached", StringComparison.Ordinal)));
        Assert.InRange(result.Error.Split('\n').Count(line => line.StartsWith("warning:", StringComparison.Ordinal)), 1, 2);
    }

    [Fact]
    public void Fetch_AddressesFromTheEnvironment_BeatTheConfigs()
    {
        using var other = new MockMast(Second);
        var variables = new Dictionary<string, string> { ["JOINTPHOT_MAST_URL"] = other.Url + "mast", ["JOINTPHOT_FILES_URL"] = other.Url + "files" };

        Command(context => context with { Variable = variables.GetValueOrDefault }, "fetch", "--sector", "13").Expect(0);

        Assert.Empty(Mast.Requests);
        Assert.Single(Held("cache", "_tp.fits"));
    }

    [Fact]
    public void Fetch_KilledInMidDownload_IsResumedByTheNextProcess()
    {
        Mast.Spoil(First.PixelFile, 1, reply => reply with { StopAfter = 20_000, Stall = true });
        string[] arguments = ["fetch", "--tic", "25155310", "--sector", "13", "--no-prf", "--no-catalog", "--no-reference", "--config", Config];
        (string, string)[] variables = [("JOINTPHOT_OFFLINE", "0"), ("JOINTPHOT_CACHE", "cache"), ("JOINTPHOT_MAST_URL", Mast.Url + "mast"), ("JOINTPHOT_FILES_URL", Mast.Url + "files")];
        CliProcess second;
        using (new CliProcess(Folder.Root, arguments, variables))
        {
            Assert.True(SpinWait.SpinUntil(() => Held("cache", ".part") is [var part] && new FileInfo(part).Length == 20_000, TimeSpan.FromMinutes(2)));
            second = new CliProcess(Folder.Root, arguments, variables);
        }

        using (second)
        {
            second.Finish().Expect(0);
        }

        Assert.Equal("bytes=20000-", Mast.Requests.Last().Headers["Range"]);
        Assert.Equal(MockFiles.Pixels(First), File.ReadAllBytes(Assert.Single(Directory.GetFiles(Folder.PathOf("cache/products/s0013")))));
    }

    [Theory]
    [InlineData("", "nothing to fetch")]
    [InlineData("--tic 2.5E+08", "scientific notation")]
    [InlineData("--tic 25,155,310", "thousands separators")]
    [InlineData("--tic 1 --sector 9-3", "a range such as")]
    [InlineData("--tic 1 --cadence 30min", "2min, 20s or ffi")]
    [InlineData("--tic 1 --size 5", "Give --cutout too")]
    [InlineData("--cutout 290,-62 --cadence 20s", "has no effect")]
    [InlineData("--cutout 19h20m,-62", "decimal degrees")]
    [InlineData("--cutout 290,-95", "decimal degrees")]
    [InlineData("--cutout 290,-62 --size 101", "at most 10000")]
    [InlineData("--cutout 290,-62 --size 1x50", "at least 3")]
    [InlineData("--targets missing.csv", "no such file")]
    [InlineData("--targets WASP-126", "give --target a star's name")]
    [InlineData("--tic WASP-126", "give --target a name")]
    [InlineData("--target 290,-62", "A position goes to --cutout")]
    [InlineData("--target WASP-126 --size 5", "Give --cutout too")]
    [InlineData("a.fits --tic 1", "cannot go with INPUT")]
    [InlineData("a.fits --sector 1,2", "Give one")]
    public void Fetch_BadUsage_SaysWhatWouldDoAndAsksNothing(string flags, string message)
    {
        Assert.Contains(message, Fetch(flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Expect(2).Error, StringComparison.Ordinal);
        Assert.Empty(Mast.Requests);
    }
}
