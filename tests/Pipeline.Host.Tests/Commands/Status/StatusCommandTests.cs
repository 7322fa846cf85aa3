using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Commands.Status;

public sealed class StatusCommandTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void Status_GroupsWhatIsNotDoneByCause()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 6);
        for (var i = 0; i < 12; i++)
        {
            work.AddBytes($"junk{i}.fits", "not a FITS file"u8.ToArray());
        }

        work.Run().Expect(1);
        File.Delete(work.CurveOf("b"));

        var text = CommandLine.Run("status", work.Out).Expect(1).Output;
        Assert.Matches(@"^14 targets: 1 done, 12 failed, 1 damaged\n\nnot_fits \(12\)\n(  .*junk\d+\.fits: .*\n){10}  and 2 more.*\n\ndamaged \(1\).*\n  .*b_tp\.fits\n$", text);
        Assert.Contains("junk9.fits", CommandLine.Run("status", work.Out, "--all").Output, StringComparison.Ordinal);
        var json = CommandLine.Run("status", work.Out, "--json").Expect(1).Json;
        Assert.Equal((1, 12, 13), (json.GetProperty("ok").GetInt32(), json.GetProperty("failed").GetInt32(), json.GetProperty("not_done").GetArrayLength()));
    }

    [Fact]
    public void Status_OfCurvesWithMixedSettings_SaysSo()
    {
        work.RunOn([work.AddPixels("a_tp.fits", 5)]).Expect(0);
        Assert.Equal("1 target: 1 done, 0 failed\n", CommandLine.Run("status", work.Out).Expect(0).Output);

        work.RunOn([work.AddPixels("b_tp.fits", 6)], "--quality", "hard").Expect(0);
        Assert.Contains("2 different settings", CommandLine.Run("status", work.Out).Expect(0).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("status")]
    [InlineData("merge")]
    public void OtherFolder_IsBadUsage_AndIsLeftAlone(string command)
    {
        Assert.Contains("holds no results", CommandLine.Run(command, work.Root).Expect(2).Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(work.Root));
    }
}
