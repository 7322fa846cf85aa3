using Pipeline.Stages.Warnings;

namespace Pipeline.Host.State;

/// <summary>The cells "warnings" and "warning_codes" of summary.csv and joined.csv.</summary>
internal static class WarningCells
{
    /// <summary>Stands between the sentences of one cell.</summary>
    public const string Separator = " | ";

    public static void AddTo(Row row, IReadOnlyList<Warning> warnings)
    {
        row["warnings"] = string.Join(Separator, warnings);
        row["warning_codes"] = string.Join(' ', warnings.Codes());
    }

    /// <summary>The codes of a stored row, the gravest first. A row from before there were codes must not pass for one without warnings.</summary>
    public static List<WarningCode> Codes(Row row) =>
        row.Text("warning_codes") is { } codes ? [.. codes.Split(' ').Select(WarningCode.Named)]
        : row["warnings"] is null ? []
        : row["signal_off_target"] is true ? [WarningCode.SignalOffTarget, WarningCode.Uncoded]
        : [WarningCode.Uncoded];
}
