using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>Finds the eclipses of a binary by their depth. They say nothing of the instrument, and would drown what the time between them says.</summary>
internal static class DeepEclipses
{
    // In fine bins, a day and a half: the stretches whose medians give the star's level.
    private const int Stretch = 72;

    // An eclipse is deeper than so many times the usual departure from that level, plus so many times what the instrument could cause.
    private const double StarSigmas = 4;
    private const double InstrumentSigmas = 3;

    // The fine bins beyond each contact that count as part of it.
    private const int Margin = 2;

    /// <summary>Whether each fine bin is in one.</summary>
    /// <param name="bins">The fitted flux.</param>
    /// <param name="regressors">The instrument's series in them, whose coefficients have unit priors.</param>
    public static bool[] Find(TimeBins bins, RowMatrix regressors)
    {
        var (depths, instrument) = (Depths(bins), new double[regressors.Stride]);
        for (var row = 0; row < regressors.Rows; row++)
        {
            Elementwise.MultiplyAdd<double>(regressors[row], regressors[row], instrument);
        }

        var usual = Robust.SigmaPerMad * Robust.Median(Array.ConvertAll(depths, Math.Abs));
        var inside = new bool[bins.Count];
        for (int first = 0, end = 0; end < bins.Count; first = ++end)
        {
            var deep = false;
            for (; end < bins.Count && depths[end] > usual; end++)
            {
                deep |= depths[end] > (StarSigmas * usual) + (InstrumentSigmas * Math.Sqrt(instrument[end]));
            }

            // Without both contacts it may be a ramp.
            if (deep && first > 0 && end < bins.Count && bins.Cells[end] - bins.Cells[first - 1] <= end - first + 1 + TimeBins.LongestGap)
            {
                inside.AsSpan(Math.Max(first - Margin, 0)..Math.Min(end + Margin, bins.Count)).Fill(true);
            }
        }

        return inside;
    }

    private static double[] Depths(TimeBins bins)
    {
        var count = Math.Max(bins.Count / Stretch, 2);
        var (days, levels, depths) = (new double[count], new double[count], new double[bins.Count]);
        for (var i = 0; i < count; i++)
        {
            var stretch = (i * bins.Count / count)..((i + 1) * bins.Count / count);
            (days[i], levels[i]) = (Moments.Mean(bins.Days.AsSpan(stretch)), Robust.Median(bins.Flux.AsSpan(stretch)));
        }

        for (int bin = 0, left = 0; bin < depths.Length; bin++)
        {
            left += left + 2 < count && days[left + 1] <= bins.Days[bin] ? 1 : 0;
            var share = Math.Clamp((bins.Days[bin] - days[left]) / (days[left + 1] - days[left]), 0, 1);
            depths[bin] = double.Lerp(levels[left], levels[left + 1], share) - bins.Flux[bin];
        }

        return depths;
    }
}
