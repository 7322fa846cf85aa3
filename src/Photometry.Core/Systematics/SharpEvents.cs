using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Systematics;

/// <summary>
/// Finds transits and flares by their edges, which the regression's coarse bins cannot see: there a transit on a ramp looks like one more ramp.
/// The steps from each fine bin to the next are whitened by a robust autoregression, which learns the noise and the star's smooth variation.
/// An event is then a pair of opposite steps, fitted by generalised least squares.
/// </summary>
internal sealed class SharpEvents
{
    private const int Order = 8;

    // In fine bins: 18 hours and 3 hours. Were brightenings as long, the time between two eclipses could pass for one.
    private const int LongestDip = 36;
    private const int LongestFlare = 6;

    // A sector has some 40,000 possible events, and noise gives the best of them a χ² of about 20.
    private const double ChanceChiSquare = 25;

    private readonly int[] cells;

    // With C the steps' covariance: C⁻¹ times the steps, and the diagonals of C⁻¹.
    private readonly double[] scores;
    private readonly double[][] information = new double[Order + 1][];

    private SharpEvents(TimeBins bins, double[] shown)
    {
        cells = bins.Cells;
        var steps = new double[bins.Count - 1];
        Elementwise.AddScaledDifference<double>(bins.Flux.AsSpan(1), bins.Flux.AsSpan(..^1), 1, steps);

        // C⁻¹ is the mean of those that forward and backward prediction give, so that both ends of a stretch of data are served.
        var weights = WindowWeights(cells, shown);
        var (filter, forward, backward, variance) = Whiten(steps, weights);
        Elementwise.Scale<double>(weights, 0.5 / variance, weights);
        Elementwise.Multiply<double>(forward, weights, forward);
        Elementwise.Multiply<double>(backward, weights, backward);
        scores = new double[steps.Length];
        for (var lag = 0; lag <= Order; lag++)
        {
            Elementwise.AddScaled(forward, filter[lag], scores.AsSpan(lag, weights.Length));
            Elementwise.AddScaled(backward, filter[Order - lag], scores.AsSpan(lag, weights.Length));
            information[lag] = new double[steps.Length];
            for (var k = 0; k + lag <= Order; k++)
            {
                var product = (filter[k] * filter[k + lag]) + (filter[Order - k] * filter[Order - k - lag]);
                Elementwise.AddScaled(weights, product, information[lag].AsSpan(k, weights.Length));
            }
        }
    }

    /// <summary>The fine bins' weights, lowered in each event as if its depth were noise.</summary>
    /// <param name="bins">The fitted flux, in more than <see cref="Order"/> + 1 bins.</param>
    /// <param name="shown">Their weights; 0 for one that is already left out.</param>
    /// <param name="noise">The flux's noise in a usual cadence, in e-/s.</param>
    public static double[] Weights(TimeBins bins, double[] shown, double noise)
    {
        var weights = (double[])shown.Clone();
        foreach (var (first, length, variance) in new SharpEvents(bins, shown).Find())
        {
            // A bin more at each end holds the ingress and egress. The depth is common to all the bins, so it does not average out.
            for (var bin = first; bin <= Math.Min(first + length + 1, bins.Count - 1); bin++)
            {
                weights[bin] /= 1 + (weights[bin] * variance * Math.Min(length, Order + 1) / (noise * noise));
            }
        }

        return weights;
    }

    /// <summary>For each run of <see cref="Order"/> + 1 steps, the least weight of its bins; 0 if it has a gap.</summary>
    private static double[] WindowWeights(int[] cells, double[] shown)
    {
        var weights = new double[cells.Length - 1 - Order];
        for (var first = 0; first < weights.Length; first++)
        {
            var least = cells[first + Order + 1] - cells[first] == Order + 1 ? double.MaxValue : 0;
            for (var bin = first; bin <= first + Order + 1; bin++)
            {
                least = double.MinNative(least, shown[bin]);
            }

            weights[first] = least;
        }

        return weights;
    }

    /// <summary>The prediction error filter, its output in each direction, and that output's variance at unit weight. Outliers lose weight.</summary>
    private static (double[] Filter, double[] Forward, double[] Backward, double Variance) Whiten(double[] steps, double[] weights)
    {
        var count = weights.Length;
        var (filter, forward, backward) = (new double[Order + 1], new double[count], new double[count]);
        var (misfits, kept, weighted) = (new double[count], new double[count], new double[count]);
        for (var lag = 0; lag <= Order; lag++)
        {
            Elementwise.MultiplyAdd<double>(steps.AsSpan(lag, count), steps.AsSpan(lag, count), misfits);
        }

        var allowed = 4 * Robust.Median(misfits);
        var variance = 0.0;
        for (var pass = 0; pass < 2; pass++)
        {
            for (var i = 0; i < count; i++)
            {
                kept[i] = weights[i] / (1 + (misfits[i] / allowed * (misfits[i] / allowed)));
            }

            SolveFilter(steps, kept, weighted, filter);
            Array.Clear(forward);
            Array.Clear(backward);
            for (var lag = 0; lag <= Order; lag++)
            {
                Elementwise.AddScaled(steps.AsSpan(lag, count), filter[lag], forward.AsSpan());
                Elementwise.AddScaled(steps.AsSpan(lag, count), filter[Order - lag], backward.AsSpan());
            }

            for (var i = 0; i < count; i++)
            {
                misfits[i] = weights[i] * ((forward[i] * forward[i]) + (backward[i] * backward[i])) / 2;
                weighted[i] = weights[i] > 0 ? weights[i] * forward[i] * forward[i] : double.NaN;
            }

            variance = Robust.SigmaPerMad * Robust.SigmaPerMad * Robust.Median(weighted);
            allowed = 9 * variance;
        }

        return (filter, forward, backward, variance);
    }

    private static void SolveFilter(double[] steps, double[] weights, double[] room, double[] filter)
    {
        var products = new double[Order + 1, Order + 1];
        for (var i = 0; i <= Order; i++)
        {
            Elementwise.Multiply<double>(steps.AsSpan(i, room.Length), weights, room);
            for (var j = 0; j <= i; j++)
            {
                products[i, j] = Elementwise.Dot<double>(room, steps.AsSpan(j, room.Length));
            }
        }

        var equations = new NormalEquations(Order);
        filter[0] = 1;
        for (var i = 1; i <= Order; i++)
        {
            filter[i] = -(products[i, 0] + products[Order, Order - i]);
            for (var j = 1; j <= i; j++)
            {
                equations[i - 1, j - 1] = products[i, j] + products[Order - j, Order - i];
            }
        }

        equations.Factor();
        equations.Solve(filter.AsSpan(1));
    }

    /// <summary>Each event's first step, its length in bins, and its squared depth beyond what chance gives. The strongest are taken out first.</summary>
    private List<Event> Find()
    {
        var candidates = new List<Event>();
        var own = information[0];
        for (var first = 0; first < scores.Length; first++)
        {
            var (best, most) = (0, ChanceChiSquare);
            for (var last = first + 1; last < Math.Min(first + LongestDip + 1, scores.Length); last++)
            {
                var (length, score) = (last - first, scores[first] - scores[last]);
                var total = own[first] + own[last] - (length <= Order ? 2 * information[length][first] : 0);
                if (score * score > most * total && total > 0 && (score < 0 || length <= LongestFlare)
                    && cells[last + 1] - cells[first] <= length + 1 + TimeBins.LongestGap)
                {
                    (best, most) = (length, score * score / total);
                }
            }

            if (best > 0)
            {
                candidates.Add(new(first, best, most));
            }
        }

        candidates.Sort((one, other) => other.Size.CompareTo(one.Size));
        var events = new List<Event>();
        foreach (var (first, length, chiSquare) in candidates)
        {
            var total = own[first] + own[first + length] - (2 * Information(first, first + length));
            var height = (scores[first] - scores[first + length]) / total;

            // One that has lost half of its χ² was an echo of a stronger one.
            if (height * height * total > Math.Max(ChanceChiSquare, chiSquare / 2))
            {
                events.Add(new(first, length, (height * height) - (ChanceChiSquare / total)));
                for (var step = Math.Max(first - Order, 0); step < Math.Min(first + length + Order + 1, scores.Length); step++)
                {
                    scores[step] -= height * (Information(step, first) - Information(step, first + length));
                }
            }
        }

        return events;
    }

    private double Information(int one, int other) => Math.Abs(one - other) <= Order ? information[Math.Abs(one - other)][Math.Min(one, other)] : 0;

    private sealed record Event(int First, int Length, double Size);
}
