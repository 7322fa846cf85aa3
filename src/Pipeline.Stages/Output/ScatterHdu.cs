using Photometry.Fits;
using Pipeline.Stages.Comparison.Scatter;
using static Pipeline.Stages.Output.StoredTable;

namespace Pipeline.Stages.Output;

/// <summary>The SCATTER table: a row for each window and curve.</summary>
internal static class ScatterHdu
{
    public const string Name = "SCATTER";

    public static void Write(FitsWriter writer, IReadOnlyList<ScatterRow> rows) => writer.WriteTable(
        StoredCards.Named(Name),
        [
            TextColumn("WINDOW", rows.Select(row => row.Window)),
            RealColumn("START", rows, row => row.Span.Start, "d"),
            RealColumn("END", rows, row => row.Span.End, "d"),
            TextColumn("CURVE", rows.Select(row => row.Curve)),
            FitsColumnData.Integers("COUNT", rows.Select(row => row.Count).ToArray()),
            RealColumn("SCALE", rows, row => row.Scale),
            RealColumn("MEDIAN_FLUX", rows, row => row.MedianFlux),
            RealColumn("REDUCED_STD", rows, row => row.ReducedStd),
            RealColumn("DETRENDED_STD", rows, row => row.DetrendedStd),
            RealColumn("ROBUST_PPM", rows, row => row.RobustPpm),
            RealColumn("HOUR_PPM", rows, row => row.HourPpm),
            RealColumn("RATIO_TO_REFERENCE", rows, row => row.RatioToReference),
        ]);

    public static ScatterRow[] Read(StoredTable table)
    {
        var (window, start, end) = (table.Strings("WINDOW"), table.Reals("START"), table.Reals("END"));
        var (curve, count, scale) = (table.Strings("CURVE"), table.Integers("COUNT"), table.Reals("SCALE"));
        var (median, reduced, detrended) = (table.Reals("MEDIAN_FLUX"), table.Reals("REDUCED_STD"), table.Reals("DETRENDED_STD"));
        var (robust, hour, ratio) = (table.Reals("ROBUST_PPM"), table.Reals("HOUR_PPM"), table.Reals("RATIO_TO_REFERENCE"));
        return
        [
            .. Enumerable.Range(0, table.RowCount).Select(i => new ScatterRow
            {
                Window = window[i],
                Span = new(start[i], end[i]),
                Curve = curve[i],
                Count = count[i],
                Scale = scale[i],
                MedianFlux = median[i],
                ReducedStd = reduced[i],
                DetrendedStd = detrended[i],
                RobustPpm = robust[i],
                HourPpm = hour[i],
                RatioToReference = ratio[i],
            }),
        ];
    }
}
