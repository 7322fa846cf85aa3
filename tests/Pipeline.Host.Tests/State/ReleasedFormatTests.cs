using Pipeline.Host.Batches;
using Pipeline.Host.State;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Tests.State;

/// <summary>
/// The folder format-1 is what the first release left after a run on simulated data, with that release's config file.
/// Never make it again: every later release must open it as it is.
/// </summary>
public class ReleasedFormatTests
{
    private static readonly string Frozen = Repository.PathOf("tests/Pipeline.Host.Tests/State/format-1");

    [Theory]
    [InlineData("summary.csv")]
    [InlineData("scatter.csv")]
    public void OutputFolder_GivesBackEveryCellOfItsTables(string table)
    {
        using var workspace = new Workspace();
        workspace.Copy(Frozen, "out");
        var stored = workspace.Table(table);
        File.Delete(Path.Combine(workspace.Out, table));

        CommandLine.Run("merge", workspace.Out).Expect(0);

        Assert.NotEmpty(stored);
        var rebuilt = workspace.Table(table);
        Assert.Equal(stored.Count, rebuilt.Count);
        Assert.Empty(stored.Zip(rebuilt).SelectMany(rows => rows.First.Except(rows.Second)));
    }

    [Fact]
    public void OutputFolder_IsDone_AndGetsItsPage()
    {
        using var workspace = new Workspace();
        workspace.Copy(Frozen, "out");

        Assert.Equal(1, CommandLine.Run("status", workspace.Out, "--json").Expect(0).Json.GetProperty("ok").GetInt32());
        CommandLine.Run("report", workspace.Out).Expect(0);
        Assert.True(File.Exists(Path.Combine(workspace.Out, "reports", "simulated.html")));
    }

    [Fact]
    public void Result_OfAnotherVersion_IsRedoneInItsPlace()
    {
        using var workspace = new Workspace();
        workspace.AddPixels("star_tp.fits", tic: 5);
        workspace.Run().Expect(0);
        var store = new RecordStore(OutputFolder.At(workspace.Out));
        var record = store.Read(new("star"))!;
        Assert.Equal(Recipe.Of(SoftwareVersion.Full, new(), null), record.Recipe);

        store.Write(record with { Recipe = Recipe.Of("0.1.0", new(), null) });

        Assert.Equal(["star"], workspace.Redone());
    }

    [Fact]
    public void Config_IsAccepted()
    {
        using var workspace = new Workspace();
        workspace.AddPixels("star_tp.fits", tic: 5);

        workspace.Run("--config", Path.Combine(Frozen, "jointphot.toml")).Expect(0);
    }
}
