using Pipeline.Host.Batches;
using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tests.Batches;

public sealed class BatchRunTests : IDisposable
{
    private readonly Workspace work = new();

    public void Dispose() => work.Dispose();

    [Fact]
    public void UnexpectedException_FailsItsTargetAlone()
    {
        work.AddPixels("a_tp.fits", 5);
        work.AddPixels("b_tp.fits", 6);

        var outcomes = Run(new Pages(failFor: "a"));

        Assert.Equal([TargetAction.Failed, TargetAction.Processed], outcomes.Select(outcome => outcome.Action));
        Assert.Equal("internal", outcomes[0].Failure!.Kind);
        Assert.Contains("a_tp.fits: Unexpected InvalidOperationException", outcomes[0].Failure!.Message, StringComparison.Ordinal);
        Assert.False(File.Exists(work.CurveOf("a")));
    }

    [Fact]
    public void Page_WantedLater_IsMadeWithoutARefit_AndItsFailureSparesTheCurve()
    {
        work.AddPixels("a_tp.fits", 5);
        Run(null);
        var written = File.GetLastWriteTimeUtc(work.CurveOf("a"));

        Assert.Equal(TargetAction.Failed, Run(new Pages(failFor: "a"))[0].Action);
        Assert.Equal(TargetAction.Processed, Run(new Pages())[0].Action);
        Assert.Equal(TargetAction.Unchanged, Run(new Pages())[0].Action);
        Assert.Equal(written, File.GetLastWriteTimeUtc(work.CurveOf("a")));
        Assert.Equal([Workspace.Cadences], File.ReadAllBytes(work.PathOf("out/reports/a.html")));
    }

    [Theory]
    [InlineData(3, 10, 3)]
    [InlineData(8, 40, 2)]
    [InlineData(8, 500, 1)]
    public void Gate_AdmitsAsManyAsTheJobsAndTheMemoryAllow(int jobs, long bytesEach, int expected)
    {
        var gate = new MemoryLimiter(jobs, 100);
        using var full = new Barrier(expected);
        var (inside, tooMany) = (0, false);

        WorkerPool.Run(6, 6, _ => gate.Pass(bytesEach, Work, CancellationToken.None), CancellationToken.None);

        Assert.False(tooMany);

        int Work()
        {
            tooMany |= Interlocked.Increment(ref inside) > expected;
            Assert.True(full.SignalAndWait(TimeSpan.FromMinutes(1)));
            Thread.Sleep(5);
            return Interlocked.Decrement(ref inside);
        }
    }

    private List<TargetOutcome> Run(IReportWriter? reports)
    {
        var request = new BatchRequest([work.In], OutputFolder.At(work.Out), new RunOptions { PrfFolder = Workspace.SamplePrf }) { Reports = reports };
        request.Folder.Create();
        var run = new BatchRun(new Batch(request, CancellationToken.None), TimeProvider.System, CancellationToken.None);
        run.Poll(Timeout.InfiniteTimeSpan, _ => { });
        return run.Outcomes;
    }

    private sealed class Pages(string? failFor = null) : IReportWriter
    {
        public void WritePage(OutputFolder folder, TargetName name, string lightCurve, TargetResult result) => AtomicFile.Write(
            folder.PathOf(name.Page), stream => stream.WriteByte(name.Stem == failFor ? throw new InvalidOperationException("no ink") : (byte)result.Time.Length));

        public void WriteIndex(OutputFolder folder, FolderScan scan) => throw new NotSupportedException();
    }
}
