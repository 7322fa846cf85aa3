using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Progress;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Host.Commands.Run;

/// <summary>Prints the results of a run's own targets, reading their records one at a time.</summary>
internal sealed class RunResults(OutputFolder folder, List<TargetOutcome> outcomes, ProgressCounts progress)
{
    private const int MostScatterTables = 4;

    private readonly RecordStore store = new(folder);

    /// <summary>The fewer the targets, the more is shown of each.</summary>
    public void WriteText(TextWriter output)
    {
        var done = outcomes.Where(outcome => outcome.Action != TargetAction.Failed).Select(outcome => store.Read(outcome.Name)).OfType<TargetRecord>();
        switch (progress.Processed + progress.Unchanged)
        {
            case <= MostScatterTables:
                TerminalTables.WriteScatter(output, done);
                break;
            case <= RunMonitor.SmallBatch:
                TerminalTables.WriteTargets(output, done);
                break;
            default:
                TerminalTables.WritePercentiles(output, done);
                break;
        }

        var left = progress.Total - progress.Finished;
        output.WriteLine(TerminalText.Escape(
            $"{StatusCounts.Targets(progress.Total)}: {progress.Processed} processed, {progress.Unchanged} up to date, {progress.Failed} failed"
            + (left > 0 ? $", {left} left. Interrupted; the same command will go on from here." : $". Results are in {folder.Root}")));
    }

    public void WriteJson(TextWriter output, string logPath) => JsonOutput.Write(output, json =>
    {
        json.WriteString("version", SoftwareVersion.Full);
        json.WriteString("out", folder.Root);
        json.WriteString("log", logPath);
        json.WriteString("joined", File.Exists(folder.Joined) ? folder.Joined : null);
        json.WriteNumber("total", progress.Total);
        json.WriteNumber("processed", progress.Processed);
        json.WriteNumber("unchanged", progress.Unchanged);
        json.WriteNumber("failed", progress.Failed);
        json.WriteNumber("pending", progress.Total - progress.Finished);
        json.WriteObjects("targets", outcomes, outcome =>
        {
            var record = (outcome.IsRecorded ? store.Read(outcome.Name) : null)
                ?? new TargetRecord { Name = outcome.Name, Source = outcome.Source, Recipe = "", Failure = outcome.Failure };
            SummaryCsv.RowOf(ScannedTarget.Of(record)).WriteMembers(json, SummaryCsv.Columns);
            json.WriteBoolean("unchanged", outcome.Action == TargetAction.Unchanged);
            json.WriteObjects("scatter", record.Scatter, row => row.WriteMembers(json, ScatterCsv.Measured));
        });
    });
}
