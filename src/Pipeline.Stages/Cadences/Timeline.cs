using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Times;

namespace Pipeline.Stages.Cadences;

/// <summary>The selected rows in time order, whatever their order in the file. Rows of equal time keep their order.</summary>
/// <param name="Rows">Indices into the file's rows.</param>
/// <param name="Days">The time of each of those rows, ascending.</param>
/// <param name="CadenceDays">The usual step in time.</param>
/// <param name="RowCount">The number of rows in the file.</param>
internal sealed record Timeline(ReadOnlyMemory<int> Rows, ReadOnlyMemory<double> Days, double CadenceDays, int RowCount)
{
    /// <summary>A spacecraft's times are several cadences from those of an ephemeris or a reference, so the star's are taken for them.</summary>
    public static Timeline Of(PixelFile file, CadenceSelection selection) =>
        Of(file.TimeFrame == TimeFrame.Spacecraft ? file.TimeStar : file.Time, selection.Rows, file.CadenceDays);

    /// <param name="time">Every row's time.</param>
    /// <param name="rows">The rows to keep, ascending; their times are finite.</param>
    /// <param name="cadenceDays">The usual step in time.</param>
    public static Timeline Of(ReadOnlyMemory<double> time, ReadOnlyMemory<int> rows, double cadenceDays)
    {
        var days = GC.AllocateUninitializedArray<double>(rows.Length);
        var all = time.Span;
        var kept = rows.Span;
        var ascending = true;
        for (var i = 0; i < days.Length; i++)
        {
            days[i] = all[kept[i]];
            ascending &= i == 0 || days[i] >= days[i - 1];
        }

        return ascending ? new(rows, days, cadenceDays, time.Length) : Sorted(time, rows.ToArray(), cadenceDays);
    }

    /// <summary>A series with one entry for each row of the file, all NaN.</summary>
    public double[] EmptySeries()
    {
        var series = GC.AllocateUninitializedArray<double>(RowCount);
        Array.Fill(series, double.NaN);
        return series;
    }

    /// <summary>The index after the last one of the unbroken stretch of ascending times that begins at <paramref name="start"/>.</summary>
    public static int EndOfStretch(ReadOnlySpan<double> days, int start, double gapDays)
    {
        var end = start + 1;
        while (end < days.Length && days[end] - days[end - 1] <= gapDays)
        {
            end++;
        }

        return end;
    }

    private static Timeline Sorted(ReadOnlyMemory<double> time, int[] rows, double cadenceDays)
    {
        rows = [.. rows.OrderBy(row => time.Span[row])];
        return new(rows, Array.ConvertAll(rows, row => time.Span[row]), cadenceDays, time.Length);
    }
}
