using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.DifferenceImaging;
using Photometry.Core.Geometry;
using Photometry.Core.Statistics;

namespace Photometry.Core.Signals;

/// <summary>
/// Finds the dips and brightenings of sources around a target, in the light that the target cannot explain. A neighbour's shallow
/// eclipses add too little variance to be found by that, and in the target's curve the target's own variation may hide them.
/// </summary>
internal static class PixelEvents
{
    /// <summary>Noise reaches 4.5 over all the positions and times of a sector.</summary>
    public const double LeastSignificance = 6;

    // The share of the target's own change that an error of the PRF may move to another position. What its usual changes
    // move there is a pattern of the noise, so this is allowed only beyond so many times their spread.
    private const double PrfError = 0.05;
    private const double UsualSpreads = 3;

    // Enough boxes to give their spread to a tenth.
    private const int SampleSize = 160;

    // In bins. The noise's patterns are learned at the second. A longer box would find mostly the ramps after gaps.
    private static readonly int[] Durations = [1, 3, 7];

    // Rings about a pixel apart, out to where a source must be bright enough for the search by variance to matter to the target.
    private static readonly (double Radius, int Count)[] Rings = [(1.2, 6), (2.1, 9), (3.1, 9)];

    /// <param name="frames">The bins.</param>
    /// <param name="flux">The target's curve on them.</param>
    /// <param name="pixels">Their pixels, with the target free.</param>
    /// <param name="target">Its position.</param>
    /// <returns>Those of the positions and durations that have a significant event.</returns>
    public static List<BoxScores> Scores(EvenFrames frames, double[] flux, DifferencePixels pixels, StampPosition target)
    {
        var controls = new WindowLayout(frames.Filled, Durations[1] * frames.BinDays, frames.BinDays).Controls();
        if (controls.Count < TransitWindows.LeastControls)
        {
            return [];
        }

        var noise = DifferenceStack.TypicalNoise(controls, pixels);
        var boxes = Array.ConvertAll(Durations, bins => new Boxes(flux, bins));
        List<BoxScores> trials = [];
        double[] series = [.. flux], sums = new double[flux.Length + 1];
        foreach (var position in Array.FindAll(Positions(target), pixels.Cube.Shape.Contains))
        {
            // The source's flux in each bin, but for a constant.
            var filter = Array.ConvertAll(noise.FilterFor(pixels.Render(position)), weight => (float)weight);
            foreach (var bin in frames.Filled.Rows)
            {
                series[bin] = Elementwise.Dot(filter, pixels.Cube.Frame(bin));
            }

            RunningSums(series, sums);
            foreach (var box in boxes)
            {
                trials.AddRange(box.Scores(sums) is { } scores ? [new(position, box.Bins, scores)] : []);
            }
        }

        return trials;
    }

    private static StampPosition[] Positions(StampPosition target)
    {
        List<StampPosition> positions = [];
        for (var ring = 0; ring < Rings.Length; ring++)
        {
            var (radius, count) = Rings[ring];
            for (var i = 0; i < count; i++)
            {
                var (sin, cos) = double.SinCosPi(((2.0 * i) + ring) / count);
                positions.Add(target.Offset(radius * cos, radius * sin));
            }
        }

        return [.. positions];
    }

    /// <summary>Writes the sum of the finite values before each index.</summary>
    private static double[] RunningSums(double[] series, double[] sums)
    {
        var sum = 0.0;
        for (var i = 0; i < series.Length; i++)
        {
            sums[i + 1] = sum += double.IsFinite(series[i]) ? series[i] : 0;
        }

        return sums;
    }

    /// <summary>Boxes of one duration, each set against the mean of a flank on either side. Those that are a third empty, or lack a flank, are passed over.</summary>
    private sealed class Boxes
    {
        private readonly int flank;
        private readonly (int First, double Inside, double Before, double After)[] usable;

        // Each usable box's mean less its flanks', in the series at hand; and what the target's own change may add to that.
        private readonly double[] excess;
        private readonly double[] prfErrors;

        /// <param name="flux">The target's curve.</param>
        /// <param name="bins">The duration.</param>
        public Boxes(double[] flux, int bins)
        {
            (Bins, flank) = (bins, Math.Max(bins, 2));
            var sums = RunningSums(Array.ConvertAll(flux, value => double.IsFinite(value) ? 1.0 : 0), new double[flux.Length + 1]);
            usable = new (int, double, double, double)[flux.Length];
            var count = 0;
            for (var first = flank; first + bins + flank <= flux.Length; first += 1 + (bins / 6))
            {
                var (inside, before, after) = Sums(sums, first);
                if (3 * inside > 2 * bins && 2 * Math.Min(before, after) >= flank)
                {
                    usable[count++] = (first, 1 / inside, 0.5 / before, 0.5 / after);
                }
            }

            excess = new double[count];
            var usual = UsualSpreads * Measure(RunningSums(flux, sums));
            prfErrors = Array.ConvertAll(excess, change => PrfError * Math.Max(Math.Abs(change) - usual, 0));
        }

        public int Bins { get; }

        /// <summary>The significance of the box that starts at each bin; null if none is significant, as at most positions.</summary>
        public double[]? Scores(double[] runningSums)
        {
            var spread = Measure(runningSums);
            var isAnySignificant = false;
            for (var i = 0; i < excess.Length && !isAnySignificant; i++)
            {
                isAnySignificant = Math.Abs(excess[i]) > LeastSignificance * spread && Math.Abs(Score(i)) > LeastSignificance;
            }

            var scores = isAnySignificant && spread > 0 ? new double[runningSums.Length - 1] : null;
            for (var i = 0; scores is not null && i < excess.Length; i++)
            {
                scores[usable[i].First] = Score(i);
            }

            return scores;

            double Score(int i) => excess[i] / Math.Sqrt((spread * spread) + (prfErrors[i] * prfErrors[i]));
        }

        /// <summary>Finds each box's excess, and gives their robust standard deviation about zero.</summary>
        private double Measure(double[] runningSums)
        {
            for (var i = 0; i < excess.Length; i++)
            {
                var (inside, before, after) = Sums(runningSums, usable[i].First);
                excess[i] = (usable[i].Inside * inside) - (usable[i].Before * before) - (usable[i].After * after);
            }

            var stride = 1 + (excess.Length / SampleSize);
            Span<double> sample = stackalloc double[excess.Length / stride];
            for (var i = 0; i < sample.Length; i++)
            {
                sample[i] = Math.Abs(excess[i * stride]);
            }

            return Robust.SigmaPerMad * Robust.Median(sample);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private (double Inside, double Before, double After) Sums(double[] sums, int first) =>
            (sums[first + Bins] - sums[first], sums[first] - sums[first - flank], sums[first + Bins + flank] - sums[first + Bins]);
    }
}
