using Photometry.Core.Algebra;

namespace Photometry.Core.DifferenceImaging;

/// <summary>Lays out windows of one duration: the cadences inside each, and a flank on either side.</summary>
/// <param name="outer">The cadences that may serve as flanks or controls.</param>
/// <param name="duration">In days.</param>
/// <param name="cadence">In days.</param>
/// <param name="furthest">The time from the middle by which a flank must end, in days.</param>
internal sealed class WindowLayout(CadenceList outer, double duration, double cadence, double furthest = double.PositiveInfinity)
{
    private const int MostControls = 96;
    private const int LeastFlankCadences = 3;

    /// <summary>Windows spread over the outer cadences, in time order.</summary>
    public List<TransitWindow> Controls()
    {
        var span = outer.Days is [var first, .., var last] ? last - first : 0;
        var step = Math.Max(Math.Max(duration / 2, cadence), span / MostControls);
        return [.. Enumerable.Range(0, (int)(span / step)).Select(i => Around(outer.Days[0] + ((i + 0.5) * step), outer)).OfType<TransitWindow>()];
    }

    /// <summary>Null unless there are cadences inside and on both flanks.</summary>
    /// <param name="middle">In days.</param>
    /// <param name="inner">The cadences that may be inside.</param>
    public TransitWindow? Around(double middle, CadenceList inner)
    {
        var flankStart = TransitWindows.FlankStart(duration, cadence);
        var flankEnd = Math.Min(flankStart + Math.Max(duration, LeastFlankCadences * cadence), furthest);
        var within = inner.Between(middle - (duration / 2), middle + (duration / 2));
        var (before, after) = (outer.Between(middle - flankEnd, middle - flankStart), outer.Between(middle + flankStart, middle + flankEnd));
        ReadOnlySpan<double> inside = inner.Days.AsSpan(within), early = outer.Days.AsSpan(before), late = outer.Days.AsSpan(after);
        if (inside.IsEmpty || early.IsEmpty || late.IsEmpty)
        {
            return null;
        }

        double[] flanks = [.. early, .. late];
        var flankMean = Elementwise.Sum(flanks) / flanks.Length;
        var insideMean = Elementwise.Sum(inside) / inside.Length;
        var spread = 0.0;
        foreach (var day in flanks)
        {
            spread += (day - flankMean) * (day - flankMean);
        }

        var weights = new double[flanks.Length + inside.Length];
        for (var i = 0; i < flanks.Length; i++)
        {
            weights[i] = (1.0 / flanks.Length) + ((flanks[i] - flankMean) * (insideMean - flankMean) / spread);
        }

        weights.AsSpan(flanks.Length).Fill(-1.0 / inside.Length);
        return new([.. outer.Rows.AsSpan(before), .. outer.Rows.AsSpan(after), .. inner.Rows.AsSpan(within)], weights);
    }
}
