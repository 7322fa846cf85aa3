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
    public static List<BoxScores> Scores(EvenFrames frames, double[] flux, DifferencePixels pixels, StampPosition target)
    {
        var controls = new WindowLayout(frames.Filled, Durations[1] * frames.BinDays, frames.BinDays).Controls();
        if (controls.Count < TransitWindows.LeastControls)
        {
            return [];
        }

        var noise = DifferenceStack.TypicalNoise(controls, pixels);
        var boxes = Array.ConvertAll(Durations, bins => new Boxes(flux, bins));
        var own = Array.ConvertAll(boxes, box => PrfErrors(box.Of(RunningSums(flux))));
        List<BoxScores> trials = [];
        foreach (var position in Positions(target).Where(pixels.Cube.Shape.Contains))
        {
            var sums = RunningSums(Series(frames, pixels, noise.FilterFor(pixels.Render(position))));
            trials.AddRange(boxes.Select((box, i) => new BoxScores(position, box.Bins, box.Significances(box.Of(sums), own[i]))));
        }

        return trials;
    }

    private static double[] PrfErrors(double[] changes)
    {
        var usual = UsualSpreads * Spread(changes);
        return Array.ConvertAll(changes, change => PrfError * Math.Max(Math.Abs(change) - usual, 0));
    }

    /// <summary>The robust standard deviation about zero.</summary>
    private static double Spread(double[] values)
    {
        var stride = 1 + (values.Length / SampleSize);
        var sample = new double[values.Length / stride];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = Math.Abs(values[i * stride]);
        }

        return Robust.SigmaPerMad * Robust.Median(sample);
    }

    private static IEnumerable<StampPosition> Positions(StampPosition target) => Rings.SelectMany((ring, index) => Enumerable.Range(0, ring.Count)
        .Select(i => double.SinCosPi(((2.0 * i) + index) / ring.Count))
        .Select(turn => target.Offset(ring.Radius * turn.CosPi, ring.Radius * turn.SinPi)));

    /// <summary>A source's flux in each bin, but for a constant; NaN in an empty one.</summary>
    private static double[] Series(EvenFrames frames, DifferencePixels pixels, double[] filter)
    {
        var single = Array.ConvertAll(filter, weight => (float)weight);
        var series = new double[frames.Days.Length];
        Array.Fill(series, double.NaN);
        foreach (var bin in frames.Filled.Rows)
        {
            series[bin] = Elementwise.Dot(single, pixels.Cube.Frame(bin));
        }

        return series;
    }

    /// <summary>The sum of the finite values before each index.</summary>
    private static double[] RunningSums(double[] series)
    {
        var sums = new double[series.Length + 1];
        for (var i = 0; i < series.Length; i++)
        {
            sums[i + 1] = sums[i] + (double.IsFinite(series[i]) ? series[i] : 0);
        }

        return sums;
    }

    /// <summary>Boxes of one duration, each set against the mean of a flank on either side. Those that are a third empty, or have a flank that is mostly so, are passed over.</summary>
    private sealed class Boxes
    {
        private readonly int flank;
        private readonly int length;
        private readonly List<(int First, double Inside, double Before, double After)> usable = [];

        public Boxes(double[] flux, int bins)
        {
            (Bins, flank, length) = (bins, Math.Max(bins, 2), flux.Length);
            var counts = RunningSums(Array.ConvertAll(flux, value => double.IsFinite(value) ? 1.0 : 0));
            for (var first = flank; first + bins + flank <= length; first += 1 + (bins / 6))
            {
                var (inside, before, after) = Sums(counts, first);
                if (3 * inside > 2 * bins && 2 * Math.Min(before, after) >= flank)
                {
                    usable.Add((first, 1 / inside, 0.5 / before, 0.5 / after));
                }
            }
        }

        public int Bins { get; }

        /// <summary>Each usable box's mean less its flanks'.</summary>
        public double[] Of(double[] runningSums)
        {
            var excess = new double[usable.Count];
            for (var i = 0; i < excess.Length; i++)
            {
                var (inside, before, after) = Sums(runningSums, usable[i].First);
                excess[i] = (usable[i].Inside * inside) - (usable[i].Before * before) - (usable[i].After * after);
            }

            return excess;
        }

        public double[] Significances(double[] excess, double[] errors)
        {
            var spread = Spread(excess);
            var scores = new double[length];
            for (var i = 0; i < excess.Length && spread > 0; i++)
            {
                scores[usable[i].First] = excess[i] / Math.Sqrt((spread * spread) + (errors[i] * errors[i]));
            }

            return scores;
        }

        private (double Inside, double Before, double After) Sums(double[] sums, int first) =>
            (sums[first + Bins] - sums[first], sums[first] - sums[first - flank], sums[first + Bins + flank] - sums[first + Bins]);
    }
}
