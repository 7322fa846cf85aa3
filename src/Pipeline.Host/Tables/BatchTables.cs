using Pipeline.Host.Joining;
using Pipeline.Host.State;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tables;

/// <summary>Rebuilds the tables and the joined light curves from the records of every run so far, holding one target at a time.</summary>
internal static class BatchTables
{
    /// <param name="folder">The output folder.</param>
    /// <param name="writeIndex">Called afterwards with the same scan.</param>
    /// <param name="joining">How the joined light curves are made.</param>
    /// <param name="isObsolete">Picks failures to forget.</param>
    public static StatusCounts Rebuild(
        OutputFolder folder, Action<OutputFolder, FolderScan>? writeIndex, JoinOptions joining, Func<TargetRecord, bool>? isObsolete = null)
    {
        // Runs take turns, so the last to end reads the records last and its tables miss nothing.
        using var turn = FileLock.Acquire(Path.Combine(folder.Locks, "tables.lock"), CancellationToken.None);
        var scan = new FolderScan(folder);
        var counts = new StatusCounts();
        var verdict = new BatchVerdict();
        var join = new FolderJoin(folder, joining);
        var targets = join.Note(scan.Targets().Where(IsKept));
        FileInUseException? inUse = null;
        try
        {
            Attempt(() => AtomicFile.Write(folder.Summary, summary =>
                Attempt(() => AtomicFile.Write(folder.Scatter, scatter => Write(targets, summary, scatter, counts, verdict)))));
            Attempt(() => ComparisonCsv.Write(folder, verdict));
        }
        catch (IOException)
        {
            folder.WithdrawTables();
            throw;
        }

        if (counts[TargetStatus.Pending] == 0)
        {
            scan.Plan?.Close(folder);
        }

        Attempt(() => join.Update(writePages: writeIndex is not null));
        if (writeIndex is null)
        {
            PageStamp.WithdrawStaleIndex(folder);
        }
        else
        {
            writeIndex(folder, scan);
        }

        join.ThrowIfFailed();
        return inUse is null ? counts : throw inUse;

        // A table that is open in a spreadsheet does not cost the user the others, or the index.
        void Attempt(Action write)
        {
            try
            {
                write();
            }
            catch (FileInUseException error)
            {
                inUse ??= error;
            }
        }

        bool IsKept(ScannedTarget target)
        {
            var forget = target.Status == TargetStatus.Failed && isObsolete is not null && isObsolete(target.Record);
            if (forget)
            {
                new RecordStore(folder).Delete(target.Record.Name);
            }

            return !forget;
        }
    }

    private static void Write(IEnumerable<ScannedTarget> targets, Stream summaryStream, Stream scatterStream, StatusCounts counts, BatchVerdict verdict)
    {
        using CsvWriter summary = new(summaryStream, SummaryCsv.Columns), scatter = new(scatterStream, ScatterCsv.Columns);
        foreach (var target in targets)
        {
            counts.Add(target.Status);
            verdict.Add(ComparisonCsv.StarOf(target.Record));
            summary.WriteRow(SummaryCsv.RowOf(target).Cells(SummaryCsv.Columns));
            foreach (var row in ScatterCsv.RowsOf(target.Record))
            {
                scatter.WriteRow(row.Cells(ScatterCsv.Columns));
            }
        }
    }
}
