using System.Text.Json;
using Pipeline.Host.Progress;

namespace Pipeline.Host.Tests.Progress;

public sealed class ProgressTests
{
    [Theory]
    [InlineData(1197, 0, 3, 40, "1200/20000, 3 failed, 30.0/s, 10 min left")]
    [InlineData(10, 19_980, 0, 5, "19990/20000, 2.0/s, 5 s left")]
    [InlineData(20, 0, 0, 60, "20/20000, 20.0/min, 16.6 h left")]
    [InlineData(0, 500, 0, 1, "500/20000")]
    public void Tally_TakesItsRateFromTheTargetsThatNeededWork(int processed, int unchanged, int failed, double seconds, string expected) =>
        Assert.Equal(expected, new ProgressCounts(20_000) { Processed = processed, Unchanged = unchanged, Failed = failed }.Describe(TimeSpan.FromSeconds(seconds)));

    [Fact]
    public void Bar_ShowsItsText_AndPrintsMessagesAsTheyAre()
    {
        using var terminal = new StringWriter();
        var steps = 0;

        ProgressBar.Show(terminal, print =>
        {
            print("error: [red]{0}.fits");
            return ++steps > 2 ? null : (0.5, "1/2, 3 s left");
        });

        Assert.Contains("1/2, 3 s left", terminal.ToString(), StringComparison.Ordinal);
        Assert.Contains("error: [red]{0}.fits", terminal.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void EachRun_HasAJsonLog_AndPlainLinesOffATerminal()
    {
        using var work = new Workspace();
        work.AddPixels("a_tp.fits", 5);
        work.AddBytes("b_tp.fits", "not a FITS file"u8.ToArray());

        var first = work.Run("--json", "--jobs", "1").Expect(1);
        var second = work.Run("--json").Expect(1);

        Assert.StartsWith("[1/2] a\n", first.Error, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001b', first.Error);
        Assert.Equal(["started", "processed", "failed", "finished"], Events(first.Json));
        Assert.Equal(["started", "failed", "finished"], Events(second.Json));
    }

    private static IEnumerable<string?> Events(JsonElement results) =>
        File.ReadLines(results.GetProperty("log").GetString()!).Select(line => JsonElement.Parse(line).GetProperty("Event").GetString()).Where(name => name != "warning");
}
