namespace Pipeline.Stages.Output;

/// <summary>
/// Rounds a light curve's columns to what the measurements justify, so that their last bits are zero and the file compresses well.
/// Every step is a power of two, and rounding is to the nearest, so there is no bias and rounding twice changes nothing.
/// </summary>
internal static class CompactColumns
{
    // A flux's step is at most this share of its error, which adds under 0.02% to its scatter.
    private const double FluxStep = 1.0 / 16;

    // The same for the sky and the position, which are not the measurement. It adds 1% at most.
    private const double DiagnosticStep = 1.0 / 2;

    // An error, or a chi-square, is rounded by at most half of this share of itself.
    private const double ErrorStep = 1.0 / 64;

    // In days: 10 ms.
    private const double TimeStep = 1.0 / (1 << 23);

    /// <summary>Columns whose errors are in a column that is not named after them.</summary>
    private static readonly Dictionary<string, string> BorrowedErrors = new() { ["AP_FLAT_FLUX"] = "FLAT_FLUX_ERR", ["AP_BKG"] = "BKG_ERR" };

    /// <summary>The same columns. One with no error to go by is only narrowed to single precision.</summary>
    public static List<CurveColumn> Of(List<CurveColumn> columns) => columns.ConvertAll(column =>
    {
        var name = column.Name;
        if (column.Type == ColumnType.Int32)
        {
            return column;
        }

        if (name.StartsWith("TIME", StringComparison.Ordinal))
        {
            return Rounded(column, _ => TimeStep);
        }

        var narrow = column with { Type = ColumnType.Float32 };
        if (name.Contains("_ERR", StringComparison.Ordinal) || name == "REDUCED_CHI2")
        {
            return Rounded(narrow, row => ErrorStep * Math.Abs(column.Reals.Span[row]));
        }

        // A neighbour's FLUX_3 has FLUX_ERR_3.
        var errorName = BorrowedErrors.GetValueOrDefault(name) ?? (name.StartsWith("FLUX_", StringComparison.Ordinal) ? $"FLUX_ERR{name[4..]}" : $"{name}_ERR");
        var share = name.Contains("FLUX", StringComparison.Ordinal) ? FluxStep : DiagnosticStep;
        return columns.Find(other => other.Name == errorName) is { } errors ? Rounded(narrow, row => share * errors.Reals.Span[row]) : narrow;
    });

    /// <summary>Rounds each row to the greatest power of two that is within its largest step; not at all where that is not a positive number.</summary>
    private static CurveColumn Rounded(CurveColumn column, Func<int, double> largestStep)
    {
        const long ExponentBits = 0x7FF0_0000_0000_0000;
        var values = column.Reals.ToArray();
        for (var row = 0; row < values.Length; row++)
        {
            if (largestStep(row) is > 1e-30 and < 1e30 and var largest)
            {
                var step = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(largest) & ExponentBits);
                values[row] = Math.Round(values[row] / step) * step;
            }
        }

        return column with { Reals = values };
    }
}
