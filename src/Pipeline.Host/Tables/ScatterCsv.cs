using Pipeline.Host.State;
using Pipeline.Stages.Comparison.Scatter;

namespace Pipeline.Host.Tables;

/// <summary>The columns of scatter.csv, which has a row for each target, window and curve. Columns may be added, but never renamed.</summary>
internal static class ScatterCsv
{
    /// <summary>The columns after those that name the target.</summary>
    public static string[] Measured { get; } =
    [
        "window", "start", "end", "curve", "count", "scale", "median_flux", "reduced_std", "detrended_std", "robust_ppm", "hour_ppm", "ratio_to_reference",
        "target_ppm", "dilution", "cdpp0_5", "cdpp1_0", "cdpp2_0",
    ];

    public static string[] Columns { get; } = ["target", "tic", "sector", .. Measured];

    public static Row Measure(ScatterRow row) => new()
    {
        ["window"] = row.Window,
        ["start"] = row.Span.Start,
        ["end"] = row.Span.End,
        ["curve"] = row.Curve,
        ["count"] = row.Count,
        ["scale"] = row.Scale,
        ["median_flux"] = row.MedianFlux,
        ["reduced_std"] = row.ReducedStd,
        ["detrended_std"] = row.DetrendedStd,
        ["robust_ppm"] = row.RobustPpm,
        ["hour_ppm"] = row.HourPpm,
        ["ratio_to_reference"] = row.RatioToReference,
        ["target_ppm"] = row.TargetPpm,
        ["dilution"] = row.Dilution,
        ["cdpp0_5"] = row.Cdpp.HalfHour,
        ["cdpp1_0"] = row.Cdpp.OneHour,
        ["cdpp2_0"] = row.Cdpp.TwoHours,
    };

    /// <summary>The inverse of <see cref="Measure"/>.</summary>
    public static ScatterRow Restore(Row row) => new()
    {
        Window = row.Text("window") ?? "",
        Span = new(row.Number("start"), row.Number("end")),
        Curve = row.Text("curve") ?? "",
        Count = (int)row.Number("count"),
        Scale = row.Number("scale"),
        MedianFlux = row.Number("median_flux"),
        ReducedStd = row.Number("reduced_std"),
        DetrendedStd = row.Number("detrended_std"),
        RobustPpm = row.Number("robust_ppm"),
        HourPpm = row.Number("hour_ppm"),
        RatioToReference = row.Number("ratio_to_reference"),
        Dilution = row.Number("dilution"),
        Cdpp = new(row.Number("cdpp0_5"), row.Number("cdpp1_0"), row.Number("cdpp2_0")),
    };

    public static IEnumerable<Row> RowsOf(TargetRecord record) => record.Scatter.Select(row =>
        new Row(row) { ["target"] = record.Name.ToString(), ["tic"] = record.Summary["tic"], ["sector"] = record.Summary["sector"] });
}
