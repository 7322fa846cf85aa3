using Pipeline.Host.State;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Storage;

namespace Pipeline.Host.Tables;

/// <summary>Rebuilds summary.csv and scatter.csv from the records of every run so far, holding one target at a time.</summary>
internal static class BatchTables
{
    /// <param name="folder">The output folder.</param>
    /// <param name="writeIndex">Called afterwards with the same targets.</param>
    /// <param name="isObsolete">Picks failures to forget.</param>
    public static StatusCounts Rebuild(OutputFolder folder, Action<OutputFolder, IEnumerable<ScannedTarget>>? writeIndex, Func<TargetRecord, bool>? isObsolete = null)
    {
        // Runs take turns, so the last to end reads the records last and its tables miss nothing.
        using var turn = FileLock.Acquire(Path.Combine(folder.Locks, "tables.lock"), CancellationToken.None);
        var scan = new FolderScan(folder);
        var counts = new StatusCounts();
        try
        {
            AtomicFile.Write(folder.Summary, summary => AtomicFile.Write(folder.Scatter, scatter => Write(scan.Targets().Where(IsKept), summary, scatter, counts)));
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

        if (writeIndex is null)
        {
            IndexStamp.WithdrawIfStale(folder);
        }
        else
        {
            writeIndex(folder, scan.Targets());
        }

        return counts;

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

    private static void Write(IEnumerable<ScannedTarget> targets, Stream summaryStream, Stream scatterStream, StatusCounts counts)
    {
        using CsvWriter summary = new(summaryStream, SummaryCsv.Columns), scatter = new(scatterStream, ScatterCsv.Columns);
        foreach (var target in targets)
        {
            counts.Add(target.Status);
            summary.WriteRow(Cells(SummaryCsv.RowOf(target), SummaryCsv.Columns));
            foreach (var row in ScatterCsv.RowsOf(target.Record))
            {
                scatter.WriteRow(Cells(row, ScatterCsv.Columns));
            }
        }
    }

    private static CsvCell[] Cells(Row row, string[] columns)
    {
        var cells = new CsvCell[columns.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = row[columns[i]] switch
            {
                double number => (CsvCell)number,
                bool truth => (CsvCell)truth,
                var text => (CsvCell)(string?)text,
            };
        }

        return cells;
    }
}
