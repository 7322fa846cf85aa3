using Pipeline.Host.State;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Summaries;

namespace Pipeline.Host.Tables;

/// <summary>The cells of summary.csv that say which star varies.</summary>
internal static class VariationCells
{
    public static string[] Columns { get; } =
    [
        "amplitude", "variable_neighbour", "variable_neighbour_x", "variable_neighbour_y", "variable_neighbour_distance_px", "variable_neighbour_distance_arcsec",
        "variable_neighbour_ra_deg", "variable_neighbour_dec_deg", "variable_neighbour_amplitude", "variable_neighbour_amplitude_ratio", "variable_neighbour_notes",
        "signal_off_target", "signal_mask", "signal_x", "signal_y", "signal_ra_deg", "signal_dec_deg", "signal_err_px",
        "signal_offset_px", "signal_offset_arcsec", "signal_offset_sigma", "signal_nearest_star", "signal_notes",
    ];

    public static void AddTo(Row row, TargetResult result)
    {
        row["amplitude"] = result.Fit.Stars is [var target, ..] ? target.Amplitude : null;
        AddNeighbours(row, VariableNeighbour.Of(result));
        AddSignals(row, result);
    }

    public static bool HasVariableNeighbour(Row summary) => summary.Number("variable_neighbours") > 0;

    /// <summary>A sentence or two on each variable neighbour, and on each transit mask's signal.</summary>
    public static IEnumerable<string> Statements(Row summary) => [.. Split(summary, "variable_neighbour_notes"), .. Split(summary, "signal_notes")];

    private static string[] Split(Row summary, string column) => summary.Text(column)?.Split(WarningCells.Separator) ?? [];

    private static void AddNeighbours(Row row, List<VariableNeighbour> neighbours)
    {
        row["variable_neighbours"] = neighbours.Count;
        if (neighbours is not [var nearest, ..])
        {
            return;
        }

        row["variable_neighbour"] = nearest.Name;
        row["variable_neighbour_x"] = nearest.Position.X;
        row["variable_neighbour_y"] = nearest.Position.Y;
        row["variable_neighbour_distance_px"] = nearest.Distance;
        row["variable_neighbour_distance_arcsec"] = nearest.Arcseconds;
        row["variable_neighbour_ra_deg"] = nearest.Sky?.RaDegrees;
        row["variable_neighbour_dec_deg"] = nearest.Sky?.DecDegrees;
        row["variable_neighbour_amplitude"] = nearest.Amplitude;
        row["variable_neighbour_amplitude_ratio"] = nearest.AmplitudeRatio;
        row["variable_neighbour_notes"] = string.Join(WarningCells.Separator, neighbours.Select(neighbour => neighbour.Statement()));
    }

    // Of several masks, the numbers are those of the signal that is the most surely off the target.
    private static void AddSignals(Row row, TargetResult result)
    {
        var images = result.DifferenceImages;
        if (images.Count == 0)
        {
            return;
        }

        row["signal_notes"] = string.Join(WarningCells.Separator, images.Select(image => SignalWords.Statement(image, result.Fit)));
        row["signal_off_target"] = images.Any(image => image.IsOffTarget) ? true : images.Any(image => image.Signal is not null) ? false : null;
        var (index, furthest) = images.Index().MaxBy(image => image.Item.Signal?.OffsetSigmas);
        if (furthest.Signal is not { } signal)
        {
            return;
        }

        row["signal_mask"] = index + 1;
        row["signal_x"] = signal.Position.X;
        row["signal_y"] = signal.Position.Y;
        row["signal_ra_deg"] = signal.Sky?.RaDegrees;
        row["signal_dec_deg"] = signal.Sky?.DecDegrees;
        row["signal_err_px"] = signal.Error;
        row["signal_offset_px"] = signal.Offset;
        row["signal_offset_arcsec"] = signal.OffsetArcseconds;
        row["signal_offset_sigma"] = signal.OffsetSigmas;
        row["signal_nearest_star"] = result.Fit.Stars[signal.NearestStar].Name;
    }
}
