using System.Runtime.InteropServices;
using System.Text.Json;
using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Reports.Joined;

/// <summary>The numbers that a joined curve's plots are drawn from. Assets/page/joined-view.js reads them.</summary>
internal sealed class JoinedData
{
    // A point takes 27 bytes of the page. Forty sectors of 20-second cadences would make it 130 MB.
    private const int MostPoints = 250_000;

    private static readonly int[] BinChoices = [0, 2, 10, 30];

    private readonly JoinedCurve curve;

    // The first row of each point, and then the number of rows.
    private readonly List<int> bounds = [];

    public JoinedData(JoinedCurve curve)
    {
        this.curve = curve;
        foreach (var minutes in BinChoices)
        {
            BinMinutes = minutes;
            FindBins();
            if (bounds.Count <= MostPoints)
            {
                break;
            }
        }
    }

    /// <summary>The length of the means that stand for the cadences; 0 if every cadence is a point.</summary>
    public int BinMinutes { get; }

    public void Write(Utf8JsonWriter json, IReadOnlyList<TransitMask> ephemerides)
    {
        int[] points = [.. Enumerable.Range(0, bounds.Count - 1)];
        var shortestMinutes = curve.Used.Min(member => member.Source.CadenceSeconds) / 60;
        json.WriteBoolean("joined", true);
        json.WriteNumber("binMinutes", BinMinutes);
        json.WriteFigure("cadence", Math.Max(shortestMinutes, BinMinutes) / TimeSpan.MinutesPerDay);
        json.WriteBytes("time", MemoryMarshal.AsBytes(Means(row => row.Time).AsSpan()));
        json.WriteSingles("flux", Means(row => row.Flux), points);
        json.WriteSingles("flat", Means(row => row.Flat), points);
        var corrected = curve.Used.Count(member => member.IsCorrected);
        json.WriteString("label", corrected == 0 ? "Fitted flux" : corrected == curve.Used.Count() ? "Corrected flux" : "Partly corrected flux");
        if (corrected > 0)
        {
            json.WriteSingles("uncorrected", Means(row => row.Uncorrected), points);
        }

        json.WriteList("sectors", curve.Used.GroupBy(member => member.Source.Identity.Sector), sector =>
        {
            json.WriteString("name", sector.Key?.ToString() ?? "unknown");
            json.WriteNumber("start", sector.Min(member => member.Span.Start));
            json.WriteNumber("end", sector.Max(member => member.Span.End));
        });
        json.WriteList("ephemerides", ephemerides, ephemeris =>
        {
            json.WriteNumber("period", ephemeris.PeriodDays);
            json.WriteNumber("epoch", ephemeris.Epoch);
            json.WriteNumber("duration", ephemeris.DurationDays);
        });
    }

    private void FindBins()
    {
        // A second of margin keeps a cadence that is a whole bin after the first out of the bin.
        var width = ((60.0 * BinMinutes) - 1) / TimeSpan.SecondsPerDay;
        var rows = curve.Rows.Span;
        bounds.Clear();
        bounds.Add(0);
        for (var row = 1; row < rows.Length; row++)
        {
            if (rows[row].Time - rows[bounds[^1]].Time > width)
            {
                bounds.Add(row);
            }
        }

        bounds.Add(rows.Length);
    }

    private double[] Means(Converter<JoinedRow, double> value)
    {
        var means = new double[bounds.Count - 1];
        for (var point = 0; point < means.Length; point++)
        {
            double sum = 0, count = 0;
            foreach (var row in curve.Rows.Span[bounds[point]..bounds[point + 1]])
            {
                var one = value(row);
                if (double.IsFinite(one))
                {
                    sum += one;
                    count++;
                }
            }

            means[point] = sum / count;
        }

        return means;
    }
}
