using System.Runtime.InteropServices;
using System.Text.Json;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Output;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Fields;

/// <summary>
/// A star's corrected flux in two bytes a point, so that one page can hold a whole field's. Each point is the mean of the same
/// consecutive rows for every star of the field, so they share their times.
/// </summary>
internal sealed class CurvePreview
{
    // Shared among a field's stars. A page of that many points is 8 MB, and still opens at once.
    private const int PointsOnPage = 3_000_000;
    private const int FewestPoints = 100, MostPoints = 2000;
    private const ushort Missing = ushort.MaxValue;

    private readonly double[] time;
    private readonly ushort[] levels;
    private readonly int rowsInPoint;
    private readonly double lowest, step;

    /// <param name="curve">The star's.</param>
    /// <param name="stars">How many its page shows.</param>
    /// <param name="sibling">Another of the field, whose times it then shares.</param>
    public CurvePreview(CurveExtract curve, int stars, CurvePreview? sibling)
    {
        time = sibling?.time ?? curve.Time;
        rowsInPoint = 1 + ((time.Length - 1) / Math.Clamp(PointsOnPage / stars, FewestPoints, MostPoints));
        var means = Means(curve.Flux, curve.Flags);
        var known = Array.FindAll(means, double.IsFinite);
        lowest = known.Length > 0 ? known.Min() : 0;
        step = known.Length > 0 ? (known.Max() - lowest) / (Missing - 1) : 0;
        levels = Array.ConvertAll(means, mean => !double.IsFinite(mean) ? Missing : step > 0 ? (ushort)Math.Round((mean - lowest) / step) : default);
    }

    public void WriteTimes(Utf8JsonWriter json)
    {
        json.WriteNumber("rowsInPoint", rowsInPoint);
        json.WriteBytes("time", MemoryMarshal.AsBytes<double>(Means(time, [])));
    }

    public void WriteFluxes(Utf8JsonWriter json)
    {
        json.WriteNumber("lowest", lowest);
        json.WriteNumber("step", step);
        json.WriteBytes("levels", MemoryMarshal.AsBytes<ushort>(levels));
    }

    private double[] Means(ReadOnlySpan<double> series, ReadOnlySpan<FitFlags> flags)
    {
        var means = new double[(series.Length + rowsInPoint - 1) / rowsInPoint];
        for (var point = 0; point < means.Length; point++)
        {
            var (sum, count) = (0.0, 0);
            for (var row = point * rowsInPoint; row < Math.Min(series.Length, (point + 1) * rowsInPoint); row++)
            {
                if (double.IsFinite(series[row]) && (flags.IsEmpty || (flags[row] & FitFlags.ScatteredLight) == 0))
                {
                    (sum, count) = (sum + series[row], count + 1);
                }
            }

            means[point] = sum / count;
        }

        return means;
    }
}
