using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Progress;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Results;

namespace Pipeline.Host.Run;

/// <summary>Prints the results of a run's own targets, reading their records one at a time.</summary>
internal sealed class RunResults(OutputFolder folder, List<TargetOutcome> outcomes, Tally tally)
{
    private const int MostScatterTables = 4;

    private readonly RecordStore store = new(folder);

    /// <summary>The fewer the targets, the more is shown of each.</summary>
    public void WriteText(TextWriter output)
    {
        var done = outcomes.Where(outcome => outcome.Verdict != Verdict.Failed).Select(outcome => store.Read(outcome.Name)).OfType<TargetRecord>();
        switch (tally.Processed + tally.Unchanged)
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

        var left = tally.Total - tally.Finished;
        output.WriteLine(TerminalText.Escape(
            $"{StatusCounts.Targets(tally.Total)}: {tally.Processed} processed, {tally.Unchanged} up to date, {tally.Failed} failed"
            + (left > 0 ? $", {left} left. Interrupted; the same command will go on from here." : $". Results are in {folder.Root}")));
    }

    public void WriteJson(TextWriter output, string logPath) => JsonOutput.Write(output, json =>
    {
        json.WriteString("version", SoftwareVersion.Full);
        json.WriteString("out", folder.Root);
        json.WriteString("log", logPath);
        json.WriteNumber("total", tally.Total);
        json.WriteNumber("processed", tally.Processed);
        json.WriteNumber("unchanged", tally.Unchanged);
        json.WriteNumber("failed", tally.Failed);
        json.WriteNumber("pending", tally.Total - tally.Finished);
        json.WriteObjects("targets", outcomes, outcome =>
        {
            var record = (outcome.IsRecorded ? store.Read(outcome.Name) : null)
                ?? new TargetRecord { Name = outcome.Name, Source = outcome.Source, Recipe = "", Failure = outcome.Failure };
            SummaryTable.RowOf(SurveyedTarget.Of(record)).WriteMembers(json, SummaryTable.Columns);
            json.WriteBoolean("unchanged", outcome.Verdict == Verdict.Unchanged);
            json.WriteObjects("scatter", record.Scatter, row => row.WriteMembers(json, ScatterTable.Measured));
        });
    });
}
