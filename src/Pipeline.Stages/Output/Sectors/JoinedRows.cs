namespace Pipeline.Stages.Output.Sectors;

/// <summary>One cadence of a joined light curve. Fluxes are divided by their own result's median.</summary>
/// <param name="Time">BJD − 2457000.</param>
/// <param name="Flux">Corrected for systematics, if its result was.</param>
/// <param name="FluxError">Its error.</param>
/// <param name="Uncorrected">The flux as fitted.</param>
/// <param name="Flat">The flux divided by its trend.</param>
/// <param name="FlatError">Its error.</param>
/// <param name="CadenceNumber">As in its pixel file.</param>
/// <param name="Quality">The mission's flags.</param>
/// <param name="Flags">Ours.</param>
/// <param name="Member">Its result's index among the curve's members.</param>
/// <param name="SlowError">That of the correction; NaN if its result has none.</param>
internal readonly record struct JoinedRow(
    double Time, double Flux, float FluxError, double Uncorrected, double Flat, float FlatError, int CadenceNumber, int Quality, int Flags, int Member,
    float SlowError = float.NaN);

/// <summary>The cadences of a joined light curve, in time order.</summary>
internal sealed class JoinedRows
{
    private readonly JoinedRow[] rows;

    /// <param name="parts">The rows that each member gave.</param>
    public JoinedRows(IReadOnlyList<JoinedRow[]> parts)
    {
        rows = new JoinedRow[parts.Sum(part => part.Length)];
        var filled = 0;
        foreach (var part in parts)
        {
            part.CopyTo(rows, filled);
            filled += part.Length;
        }

        var times = Select(row => row.Time);
        if (!IsAscending(times))
        {
            Array.Sort(times, rows);
        }
    }

    public int Count => rows.Length;

    public ReadOnlySpan<JoinedRow> Span => rows;

    /// <summary>One value of each row.</summary>
    public T[] Select<T>(Converter<JoinedRow, T> value) => Array.ConvertAll(rows, value);

    private static bool IsAscending(double[] times)
    {
        for (var i = 1; i < times.Length; i++)
        {
            if (times[i] < times[i - 1])
            {
                return false;
            }
        }

        return true;
    }
}
