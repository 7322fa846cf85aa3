using System.Globalization;
using System.Text.Json;
using Pipeline.Host.Progress;
using Pipeline.Host.Tests.Cli;

namespace Pipeline.Host.Tests.Progress;

public sealed class RunLogTests : IDisposable
{
    private readonly Workspace work = new();

    [Fact]
    public void Run_OneGoodFileAndOneBad_LogsTheDocumentedEvents()
    {
        work.AddPixels("good_tp.fits", 5);
        var bad = work.AddBytes("bad_tp.fits", new byte[3000]);

        work.Run("--jobs", "1").Expect(1);

        var events = Read(Assert.Single(Directory.GetFiles(Path.Combine(work.Out, "logs"))));
        var byName = events.ToLookup(entry => entry.GetProperty("Event").GetString());
        JsonElement started = events[0], failed = Assert.Single(byName["failed"]), processed = Assert.Single(byName["processed"]), finished = events[^1];
        Assert.Equal(["@t", "@mt", "Event", "Version", "Targets", "Jobs", "Arguments", "WorkingFolder", "Recipe", "Settings", "VectorBits"], Names(started));
        Assert.Equal(["@t", "@mt", "@l", "Event", "Target", "Input", "Kind", "Cause"], Names(failed));
        Assert.Equal(["@t", "@mt", "Event", "Target", "Input", "Seconds"], Names(processed));
        Assert.Equal(["@t", "@mt", "Event", "Processed", "Unchanged", "Failed", "Targets", "Seconds"], Names(finished));
        Assert.Equal("run", started.GetProperty("Arguments")[0].GetString());
        Assert.Equal(("Error", Path.GetFileName(bad)), (failed.GetProperty("@l").GetString(), Path.GetFileName(failed.GetProperty("Input").GetString())));
        Assert.Equal((1, 1, 2), (finished.GetProperty("Processed").GetInt32(), finished.GetProperty("Failed").GetInt32(), finished.GetProperty("Targets").GetInt32()));
    }

    [UnixFact]
    public void Run_NameWithBracesQuotesAndLineBreaks_StaysOneMemberOfOneLine()
    {
        const string Name = "{Event} \"é\"\n{\"Event\":\"finished\"}\\";
        work.AddBytes($"{Name}_tp.fits", new byte[3000]);
        var before = DateTime.UtcNow;

        work.Run().Expect(1);

        var events = Read(Assert.Single(Directory.GetFiles(Path.Combine(work.Out, "logs"))));
        Assert.Equal(["started", "failed", "finished"], events.Select(entry => entry.GetProperty("Event").GetString()));
        Assert.Equal(Name, events[1].GetProperty("Target").GetString());
        var time = DateTime.Parse(events[1].GetProperty("@t").GetString()!, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind);
        Assert.InRange(time, before, DateTime.UtcNow);
    }

    [Fact]
    public void Write_FolderThatCannotBeMade_DropsTheEvents()
    {
        var obstacle = work.AddBytes("logs", []);

        using (var log = new RunLog(Path.Combine(obstacle, "run.jsonl")))
        {
            log.WriteEnd(new(1), TimeSpan.Zero);
        }

        Assert.Empty(File.ReadAllBytes(obstacle));
    }

    public void Dispose() => work.Dispose();

    private static JsonElement[] Read(string path) => [.. File.ReadAllLines(path).Select(line => JsonElement.Parse(line))];

    private static string[] Names(JsonElement entry) => [.. entry.EnumerateObject().Select(member => member.Name)];
}
