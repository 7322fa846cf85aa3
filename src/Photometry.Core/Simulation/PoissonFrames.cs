using System.Numerics;

namespace Photometry.Core.Simulation;

/// <summary>Draws frame after frame of Poisson counts with the same means, by Walker's alias method. Safe on any thread.</summary>
internal sealed class PoissonFrames
{
    // A table reaches this many standard deviations each way, which leaves out less than 1e-18 of the probability.
    private const double Reach = 9;

    // Past these, tables would leave the processor's cache and be slower than drawing each count afresh.
    private const double LargestTabledMean = 5e4;
    private const int MostTables = 256;

    private readonly double[] means;
    private readonly Slot[]?[] tables;

    public PoissonFrames(ReadOnlySpan<double> means)
    {
        this.means = means.ToArray();
        tables = new Slot[]?[means.Length];
        var known = new Dictionary<double, Slot[]>();
        for (var i = 0; i < means.Length; i++)
        {
            if (!known.TryGetValue(means[i], out tables[i]) && means[i] <= LargestTabledMean && known.Count < MostTables)
            {
                tables[i] = known[means[i]] = Tabulate(means[i]);
            }
        }
    }

    public void Draw(ref RandomStream random, Span<double> counts)
    {
        for (var i = 0; i < tables.Length; i++)
        {
            if (tables[i] is not { } table)
            {
                counts[i] = random.NextPoisson(means[i]);
                continue;
            }

            // The low bits choose a slot and the high ones toss its coin, by arithmetic: a branch could not be predicted.
            var bits = random.NextBits();
            var slot = table[(int)bits & (table.Length - 1)];
            var own = (int)(((long)(bits >> 16) - slot.Threshold) >> 63);
            counts[i] = (slot.Count & own) | (slot.Alias & ~own);
        }
    }

    private static Slot[] Tabulate(double mean)
    {
        var first = (int)Math.Max(0, mean - (Reach * Math.Sqrt(mean)));
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)((2 * Reach * Math.Sqrt(mean)) + 32));
        var weights = new double[size];
        weights[0] = 1;
        for (var i = 1; i < size; i++)
        {
            weights[i] = weights[i - 1] * mean / (first + i);
        }

        var scale = size / weights.Sum();
        var table = new Slot[size];
        Stack<int> light = [], heavy = [];
        for (var i = 0; i < size; i++)
        {
            weights[i] *= scale;
            table[i] = new(0, first + i, first + i);
            (weights[i] < 1 ? light : heavy).Push(i);
        }

        while (light.Count > 0 && heavy.Count > 0)
        {
            int small = light.Pop(), large = heavy.Pop();
            table[small] = new((long)(weights[small] * (1L << 48)), first + small, first + large);
            weights[large] -= 1 - weights[small];
            (weights[large] < 1 ? light : heavy).Push(large);
        }

        return table;
    }

    private readonly record struct Slot(long Threshold, int Count, int Alias);
}
