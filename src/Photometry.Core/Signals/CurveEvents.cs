using Photometry.Core.Algebra;
using Photometry.Core.Geometry;
using Photometry.Core.Smoothing;
using Photometry.Core.Statistics;

namespace Photometry.Core.Signals;

/// <summary>Finds the plain dips and brightenings of a curve: a box is matched to it after an autoregression has whitened the star's own variation.</summary>
internal static class CurveEvents
{
    // White noise reaches this in one sector of five.
    private const double LeastLeader = 3.8;

    // A lone event of 7 sigma, which is where transit searches begin to report one.
    private const double PlainSignificance = 7;

    // In bins. The filter removes a few pulsations and all slow variation.
    private const int Order = 12;
    private static readonly int[] Durations = [1, 2, 4, 7, 12, 24];

    /// <param name="frames">The bins.</param>
    /// <param name="flux">The curve on them.</param>
    /// <param name="star">Whose curve it is.</param>
    public static List<EventGroup> Find(EvenFrames frames, double[] flux, StampPosition star)
    {
        if (frames.Filled.Rows.Length < 8 * Order)
        {
            return [];
        }

        var weighted = OverNoise(frames, flux);
        var trials = Array.ConvertAll(Durations, bins => new BoxScores(star, bins, Significances(weighted, flux, bins)));

        // Each event was picked for reaching a threshold, so only what exceeds that counts.
        return EventGroup.Gather(frames, trials, LeastLeader).FindAll(group => group.Events.Sum(one => Evidence(one.Significance)) > Evidence(PlainSignificance));

        static double Evidence(double significance) => (significance * significance) - (EventGroup.LeastMember * EventGroup.LeastMember);
    }

    /// <summary>The curve times the inverse of its covariance, so that the sum over a box is that box's matched filter.</summary>
    private static double[] OverNoise(EvenFrames frames, double[] flux)
    {
        var level = Robust.Median(flux);
        var filled = Array.ConvertAll(flux, value => value - level);
        Interpolation.FillGaps(frames.Days, filled);
        double[] filter = new double[Order + 1], white = new double[flux.Length], weighted = new double[flux.Length];
        Autoregression.Fit(filled, filter, white);
        for (var bin = 0; bin < white.Length; bin++)
        {
            white[bin] = double.IsFinite(white[bin] + flux[bin]) ? white[bin] : 0;
        }

        for (var lag = 0; lag <= Order; lag++)
        {
            Elementwise.AddScaled(white.AsSpan(lag), filter[lag], weighted.AsSpan(..^lag));
        }

        return weighted;
    }

    /// <summary>The significance of a box that starts at each bin; 0 where over a third of it is empty.</summary>
    private static double[] Significances(double[] weighted, double[] flux, int bins)
    {
        var scores = new double[flux.Length];
        Array.Fill(scores, double.NaN);
        var (sum, empty) = (0.0, 0);
        for (var last = 0; last < flux.Length; last++)
        {
            (sum, empty) = (sum + weighted[last], empty + (double.IsNaN(flux[last]) ? 1 : 0));
            if (last - bins + 1 is >= 0 and var first)
            {
                scores[first] = 3 * empty > bins ? double.NaN : sum;
                (sum, empty) = (sum - weighted[first], empty - (double.IsNaN(flux[first]) ? 1 : 0));
            }
        }

        var (middle, spread) = Robust.MedianAndSpread(scores);
        for (var first = 0; first < scores.Length; first++)
        {
            scores[first] = (scores[first] - middle) / spread is var score && double.IsFinite(score) ? score : 0;
        }

        return scores;
    }
}
