using Photometry.Fits;
using Pipeline.Stages.Comparison.Scatter;
using static Pipeline.Stages.Output.StoredTable;

namespace Pipeline.Stages.Output;

/// <summary>The SCATTER table: a row for each window and curve.</summary>
internal static class ScatterHdu
{
    public const string Name = "SCATTER";

    private static readonly string[] Required = ["START", "END", "SCALE", "MEDIAN_FLUX", "REDUCED_STD", "DETRENDED_STD", "ROBUST_PPM", "HOUR_PPM", "RATIO_TO_REFERENCE"];
    private static readonly string[] AddedLater = ["DILUTION", "CDPP0_5", "CDPP1_0", "CDPP2_0"];

    public static void Write(FitsWriter writer, IReadOnlyList<ScatterRow> rows) => writer.WriteTable(
        StoredCards.Named(Name),
        [
            TextColumn("WINDOW", rows.Select(row => row.Window)),
            RealColumn("START", rows, row => row.Span.Start, "d"),
            RealColumn("END", rows, row => row.Span.End, "d"),
            TextColumn("CURVE", rows.Select(row => row.Curve)),
            FitsColumnData.Integers("COUNT", Array.ConvertAll([.. rows], row => row.Count)),
            RealColumn("SCALE", rows, row => row.Scale),
            RealColumn("MEDIAN_FLUX", rows, row => row.MedianFlux),
            RealColumn("REDUCED_STD", rows, row => row.ReducedStd),
            RealColumn("DETRENDED_STD", rows, row => row.DetrendedStd),
            RealColumn("ROBUST_PPM", rows, row => row.RobustPpm),
            RealColumn("HOUR_PPM", rows, row => row.HourPpm),
            RealColumn("RATIO_TO_REFERENCE", rows, row => row.RatioToReference),
            RealColumn("TARGET_PPM", rows, row => row.TargetPpm),
            RealColumn("DILUTION", rows, row => row.Dilution),
            RealColumn("CDPP0_5", rows, row => row.Cdpp.HalfHour),
            RealColumn("CDPP1_0", rows, row => row.Cdpp.OneHour),
            RealColumn("CDPP2_0", rows, row => row.Cdpp.TwoHours),
        ]);

    public static ScatterRow[] Read(StoredTable table)
    {
        string[] window = table.Strings("WINDOW"), curve = table.Strings("CURVE");
        var count = table.Integers("COUNT");
        var reals = Required.ToDictionary(name => name, table.Reals);
        foreach (var name in AddedLater)
        {
            reals[name] = table.Has(name) ? table.Reals(name) : [.. Enumerable.Repeat(double.NaN, table.RowCount)];
        }

        return
        [
            .. Enumerable.Range(0, table.RowCount).Select(i => new ScatterRow
            {
                Window = window[i],
                Span = new(reals["START"][i], reals["END"][i]),
                Curve = curve[i],
                Count = count[i],
                Scale = reals["SCALE"][i],
                MedianFlux = reals["MEDIAN_FLUX"][i],
                ReducedStd = reals["REDUCED_STD"][i],
                DetrendedStd = reals["DETRENDED_STD"][i],
                RobustPpm = reals["ROBUST_PPM"][i],
                HourPpm = reals["HOUR_PPM"][i],
                RatioToReference = reals["RATIO_TO_REFERENCE"][i],
                Dilution = reals["DILUTION"][i],
                Cdpp = new(reals["CDPP0_5"][i], reals["CDPP1_0"][i], reals["CDPP2_0"][i]),
            }),
        ];
    }
}
