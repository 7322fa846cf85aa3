using System.Globalization;
using Pipeline.Host.State;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Output.Storage;
using Pipeline.Stages.Reports.Joined;

namespace Pipeline.Host.Joining;

/// <summary>joined.csv, which has a row for each star with several results. Columns may be added, but never renamed.</summary>
internal static class JoinedCsv
{
    private static readonly string[] Columns =
    [
        "star", "tic", "ra_deg", "dec_deg", "sectors", "results", "cadences", "start", "end", "warnings", "light_curve", "warning_codes",
        "signal_off_target", "signal_ra_deg", "signal_dec_deg", "signal_err_arcsec", "signal_offset_arcsec", "signal_offset_sigma", "signal_depths_ppm",
        "signal_notes",
    ];

    /// <summary>The cells that come from a joined curve, to be kept in its record.</summary>
    public static Row Measure(JoinedCurve curve)
    {
        var row = new Row
        {
            ["title"] = curve.Title,
            ["tic"] = curve.Tic?.Value,
            ["ra_deg"] = curve.Position?.RaDegrees,
            ["dec_deg"] = curve.Position?.DecDegrees,
            ["sectors"] = string.Join(' ', curve.Sectors),
            ["results"] = curve.Members.Count,
            ["cadences"] = curve.Rows.Count,
            ["start"] = curve.Rows.Count > 0 ? curve.Rows.Span[0].Time : null,
            ["end"] = curve.Rows.Count > 0 ? curve.Rows.Span[^1].Time : null,
        };
        WarningCells.AddTo(row, curve.Warnings);
        AddSignal(row, curve.Signals);
        return row;
    }

    /// <summary>Whether none of a star's results could be normalised, so that it has a row here but no files.</summary>
    public static bool HasNoRows(StarRecord record) => record.Summary.Number("cadences") == 0;

    /// <summary>Writes the table if it has changed. A folder in which no star has several results has none.</summary>
    public static void Update(OutputFolder folder)
    {
        if (!Records(folder).Any())
        {
            File.Delete(folder.Joined);
            return;
        }

        using var table = new MemoryStream();
        using (var csv = new CsvWriter(table, Columns))
        {
            foreach (var record in Records(folder))
            {
                var row = new Row(record.Summary) { ["star"] = record.Name.Stem, ["light_curve"] = record.Has(record.Name.Fits) ? record.Name.Fits : null };
                row["warning_codes"] = string.Join(' ', WarningCells.Codes(row));
                csv.WriteRow(row.Cells(Columns));
            }
        }

        if (!File.Exists(folder.Joined) || !File.ReadAllBytes(folder.Joined).AsSpan().SequenceEqual(table.GetBuffer().AsSpan(0, (int)table.Length)))
        {
            AtomicFile.Write(folder.Joined, table.WriteTo);
        }
    }

    /// <summary>The stars that have a joined light curve, read one at a time.</summary>
    public static IEnumerable<JoinedEntry> Entries(OutputFolder folder) => Records(folder).Where(record => record.Has(record.Name.Fits)).Select(record =>
        new JoinedEntry(
            record.Summary.Text("title") ?? record.Name.Stem,
            [.. (record.Summary.Text("sectors")?.Split(' ') ?? []).Select(sector => int.Parse(sector, CultureInfo.InvariantCulture))],
            record.Has(record.Name.Page) ? record.Name.Page : null));

    // Of several masks, the numbers are those of the signal that is the most surely off the target.
    private static void AddSignal(Row row, IReadOnlyList<JoinedSignal> signals)
    {
        if (signals.MaxBy(one => one.Position?.OffsetSigmas) is not { } signal)
        {
            return;
        }

        row["signal_off_target"] = signal.Position?.IsOffTarget;
        row["signal_ra_deg"] = signal.Position?.Sky.RaDegrees;
        row["signal_dec_deg"] = signal.Position?.Sky.DecDegrees;
        row["signal_err_arcsec"] = signal.Position?.ErrorArcseconds;
        row["signal_offset_arcsec"] = signal.Position?.OffsetArcseconds;
        row["signal_offset_sigma"] = signal.Position?.OffsetSigmas;
        row["signal_depths_ppm"] = string.Join(' ', signal.Sectors.Select(one => FormattableString.Invariant($"s{one.Sector}={1e6 * one.Signal.Depth:F0}")));
        row["signal_notes"] = string.Join(WarningCells.Separator, signals.Select(one => one.Statement()));
    }

    // A record without inputs is of a star that was begun and never finished.
    private static IEnumerable<StarRecord> Records(OutputFolder folder)
    {
        var store = new StarStore(folder);
        return store.Names().Select(store.Read).OfType<StarRecord>().Where(record => record.Inputs.Length > 0);
    }
}
