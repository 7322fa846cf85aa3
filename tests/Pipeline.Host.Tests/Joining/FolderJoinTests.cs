using Photometry.Core.Simulation;
using Pipeline.Host.Tests.Cli;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Studies.SampleFiles;

namespace Pipeline.Host.Tests.Joining;

public sealed class FolderJoinTests : IDisposable
{
    private const string Joined = "joined/tic5_jointphot_joined.fits";
    private const string Page = "reports/joined/tic5.html";

    private readonly Workspace work = new();

    public FolderJoinTests()
    {
        AddSector("a", 5, 13);
        AddSector("b", 5, 14);
        AddSector("lone", 6, 13);
    }

    public void Dispose() => work.Dispose();

    [Fact]
    public void Run_TwoSectorsOfOneStar_JoinsThatStarAlone()
    {
        RunWithPages("--format", "csv,parquet");

        var star = Assert.Single(work.Table("joined.csv"));
        Assert.Equal(("5", "13 14", "120", Joined), (star["tic"], star["sectors"], star["cadences"], star["light_curve"]));
        Assert.Equal([".csv", ".fits", ".parquet"], Directory.GetFiles(Out("joined")).Select(Path.GetExtension).Order());
        Assert.Equal(Enumerable.Range(0, 120).Select(row => row < 60 ? "13" : "14"), work.Table(Path.ChangeExtension(Joined, ".csv")).Select(row => row["SECTOR"]));
        Assert.Contains($"href=\"{Page}\"", File.ReadAllText(Out("index.html")), StringComparison.Ordinal);
        Assert.Equal(3, work.Table().Count);
    }

    [Fact]
    public void Rerun_NothingToDo_RewritesNothing_AndANewSectorRedoesOnlyItsStar()
    {
        AddSector("c", 7, 13);
        AddSector("d", 7, 14);
        RunWithPages();
        var before = WriteTimes();

        RunWithPages();
        Assert.Equal(before, WriteTimes());

        AddSector("e", 5, 15);
        Assert.Equal(["e"], work.Redone());
        Assert.Equal(["13 14 15", "13 14"], Sectors());
        Assert.All(["joined/tic7_jointphot_joined.fits", "reports/joined/tic7.html"], file => Assert.Equal(before[file], WriteTimes()[file]));
        Assert.False(File.Exists(Out(Page)), "A run without reports must not leave the page of two sectors.");
    }

    [Fact]
    public void Rerun_AMemberFails_WithdrawsTheJoinedFilesEvenBeforeAMerge()
    {
        AddSector("c", 5, 15);
        RunWithPages("--format", "csv");

        work.AddBytes("b_tp.fits", [1, 2, 3]);
        work.Run("--no-merge").Expect(1);
        Assert.Empty(WriteTimes());

        CommandLine.Run("merge", work.Out).Expect(1);
        Assert.Equal(["13 15"], Sectors());
        Assert.True(File.Exists(Out(Page)));

        File.Delete(work.CurveOf("c"));
        CommandLine.Run("merge", work.Out).Expect(1);
        Assert.Empty(WriteTimes());
    }

    [Fact]
    public void Rerun_AJoinedFileIsDeletedOrDamaged_MakesItAgain()
    {
        RunWithPages("--format", "csv");
        var whole = work.Results();
        File.Delete(Out(Page));
        File.WriteAllText(Out(Joined), "damaged");

        RunWithPages();

        Assert.Equal(whole[Joined], work.Results()[Joined]);
        Assert.Equal(whole[Page], work.Results()[Page]);
    }

    [Fact]
    public void Run_AMemberDamagedInPlace_FailsThatStarAndSaysHowToMendIt()
    {
        work.Run().Expect(0);
        var written = File.GetLastWriteTimeUtc(work.CurveOf("a"));
        var bytes = File.ReadAllBytes(work.CurveOf("a"));
        var secondExtension = RawFits.CardOffsets(bytes).Where(card => bytes.AsSpan(card).StartsWith("XTENSION"u8)).ElementAt(1);

        // The last block of the LIGHTCURVE table's data. An edited header would still be read.
        bytes[secondExtension - RawFits.Block] ^= 1;
        File.WriteAllBytes(work.CurveOf("a"), bytes);
        File.SetLastWriteTimeUtc(work.CurveOf("a"), written);
        AddSector("c", 5, 15);

        Assert.Contains("--verify", work.Run().Expect(1).Error, StringComparison.Ordinal);
        Assert.Empty(WriteTimes());
        Assert.Equal(4, work.Table().Count);

        work.Run("--verify").Expect(0);
        Assert.Equal(["13 14 15"], Sectors());
    }

    [Fact]
    public void Shards_ThenMerge_GiveTheLocalRunsBytes()
    {
        RunWithPages("--format", "csv,parquet");
        var local = work.Results();
        Directory.Delete(work.Out, recursive: true);

        Array.ForEach(["3/3", "1/3", "2/3"], shard => RunWithPages("--format", "csv,parquet", "--shard", shard, "--no-merge"));
        CommandLine.Run("merge", work.Out).Expect(0);

        Assert.Equal(local.Keys, work.Results().Keys);
        Assert.All(local.Where(file => file.Key != "index.html"), file => Assert.Equal(file.Value, work.Results()[file.Key]));
    }

    [Fact]
    public void Report_AfterARunWithoutPages_MakesTheStarsPageWithItsFold()
    {
        work.Run().Expect(0);
        var written = File.GetLastWriteTimeUtc(Out(Joined));

        CommandLine.Run("report", work.Out, "--target", "5", "--fold", "3.25,1655,0.1").Expect(0);

        Assert.Contains("\"period\":3.25", File.ReadAllText(Out(Page)), StringComparison.Ordinal);
        Assert.Equal(written, File.GetLastWriteTimeUtc(Out(Joined)));
    }

    [Fact]
    public void Report_LightCurvesWithoutRecords_JoinsThemAlike_AndTakesNoJoinedFileForATarget()
    {
        work.Run().Expect(0);
        var joined = File.ReadAllBytes(Out(Joined));
        Directory.Delete(Out(".jointphot"), recursive: true);
        File.WriteAllText(Out(Joined), "stale");

        Assert.Equal(3, CommandLine.Run("report", work.Out, "--json").Expect(0).Json.GetProperty("files").GetArrayLength());

        Assert.Equal(joined, File.ReadAllBytes(Out(Joined)));
        Assert.True(File.Exists(Out(Page)));
        Assert.False(Directory.Exists(Out(".jointphot")));
    }

    [Fact]
    public void Run_JoinedFilesAmongTheInputs_AreNeitherTargetsNorReferences()
    {
        work.Run().Expect(0);
        work.AddBytes(Path.GetFileName(Joined), File.ReadAllBytes(Out(Joined)));
        work.AddBytes("a_lc.fits", File.ReadAllBytes(Out(Joined)));

        Assert.Empty(work.Redone());
        Assert.Equal(["", "", ""], work.Column("reference"));
    }

    [Fact]
    public void Run_IntoAReleasedFolder_JoinsItsResultAndSaysThatItIsUncorrected()
    {
        work.Copy(Repository.PathOf("tests/Pipeline.Host.Tests/State/format-1"), "out");
        var later = AddSector("later", SimulatedPixels.Tic.Value, 14);

        work.RunOn([later]).Expect(0);

        Assert.Equal(["13 14"], Sectors());
        Assert.Contains("sector 13 the flux is not corrected", work.Table("joined.csv")[0]["warnings"], StringComparison.Ordinal);
    }

    private string AddSector(string name, long tic, int sector)
    {
        var scene = new StampScene { Shape = new(9, 9), Cadences = 60, Prf = SimulatedOptics.Prf(), StartDays = 27 * (sector - 13), Seed = sector };
        var star = SimulatedPixels.Of(scene, sector: sector);
        star = star with { File = star.File with { Identity = star.File.Identity with { Tic = new(tic) } } };
        var path = Path.Combine(work.In, $"{name}_tp.fits");
        AtomicFile.Write(path, stream => SimulatedProducts.WritePixelFile(stream, star));
        return path;
    }

    private void RunWithPages(params string[] options) => CommandLine.Run(["run", work.In, .. work.Places, "--offline", .. options]).Expect(0);

    private string Out(string relative) => Path.Combine(work.Out, relative);

    private string[] Sectors() => [.. work.Table("joined.csv").Select(star => star["sectors"])];

    private SortedDictionary<string, DateTime> WriteTimes() => new(work.Results().Keys
        .Where(name => name.Contains("joined", StringComparison.Ordinal))
        .ToDictionary(name => name, name => File.GetLastWriteTimeUtc(Out(name))));
}
