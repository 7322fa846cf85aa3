using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Batches;

public sealed class NightlyTests : IDisposable
{
    private const string Nightly = "--only-new-failures";

    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Run_FileThatCanNeverBeRead_IsReportedOnce_AndAgainIfItChanges()
    {
        work.AddPixels("good_tp.fits", 1);
        work.AddBytes("bad_tp.fits", "not FITS"u8.ToArray());
        Assert.Contains("bad_tp.fits", work.Run(Nightly).Expect(1).Error, StringComparison.Ordinal);

        var quiet = work.Run(Nightly).Expect(0).Error;
        Assert.DoesNotContain("error:", quiet, StringComparison.Ordinal);
        Assert.Contains("1 target failed as before", quiet, StringComparison.Ordinal);
        Assert.Equal(["failed", "ok"], work.Column("status"));
        work.Run().Expect(1);

        work.AddBytes("worse_tp.fits", "not FITS"u8.ToArray());
        Assert.Contains("worse_tp.fits", Assert.Single(work.Run(Nightly).Expect(1).Error.Split('\n'), line => line.StartsWith("error:", StringComparison.Ordinal)), StringComparison.Ordinal);

        work.AddBytes("bad_tp.fits", "still not FITS"u8.ToArray());
        work.Run(Nightly).Expect(1);
        work.AddPixels("bad_tp.fits", 2);
        work.Run(Nightly).Expect(0);
        Assert.Equal(["ok", "ok", "failed"], work.Column("status"));
    }

    [Fact]
    public void Run_EmptyInbox_IsNoError_ButAMissingOneIs()
    {
        var pattern = Path.Combine(work.In, "**", "*_tp.fits");
        work.Run(Nightly).Expect(2);
        work.RunOn([pattern], Nightly).Expect(2);

        Directory.CreateDirectory(work.In);

        work.Run().Expect(2);
        work.RunOn([pattern], Nightly).Expect(0);
        Assert.StartsWith("0 targets", CommandLine.Run(["run", work.In, .. work.Places, Nightly]).Expect(0).Output.TrimStart(), StringComparison.Ordinal);
        work.RunOn([], Nightly).Expect(2);
    }

    [Fact]
    public void Run_InboxThatHasBeenEmptied_KeepsTheResults()
    {
        var input = work.AddPixels("good_tp.fits", 1);
        work.Run(Nightly).Expect(0);

        File.Delete(input);

        work.Run(Nightly).Expect(0);
        Assert.Equal(["ok"], work.Column("status"));
    }
}
