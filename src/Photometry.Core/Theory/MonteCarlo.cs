using Photometry.Core.Simulation;

namespace Photometry.Core.Theory;

/// <summary>A run of seeded trials on Poisson frames. A seed gives the same result, to the bit, on any number of threads.</summary>
/// <param name="Trials">The number of frames; at least 2.</param>
/// <param name="Seed">Any number.</param>
public sealed record MonteCarlo(long Trials, long Seed = 1)
{
    // Each block has its own random stream and sums, and blocks are added up in order.
    private const int BlockTrials = 512;
    private const int BlocksAtOnce = 512;

    /// <summary>Turns one frame into the quantities whose moments are wanted; NaN for one that cannot be obtained.</summary>
    internal delegate void Trial(ReadOnlySpan<double> counts, Span<double> quantities);

    /// <summary>The most threads to use; by default, one for each processor.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Ends a run with <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Gives the same frames to several estimators of flux and background, and returns each one's plain moments.</summary>
    /// <exception cref="ArgumentException">There are too few trials or threads.</exception>
    public IReadOnlyList<(SampleMoments Flux, SampleMoments Background)> Compare(PixelSet pixels, params Estimator[] estimators)
    {
        var moments = Run(pixels.MeanCounts, series: 0, 2 * estimators.Length, () => (counts, quantities) =>
        {
            for (var i = 0; i < estimators.Length; i++)
            {
                Estimate(estimators[i], counts, quantities.Slice(2 * i, 2));
            }
        });
        return [.. moments.Chunk(2).Select(pair => (pair[0], pair[1]))];
    }

    /// <summary>Calls an estimator that has been told nothing, and leaves NaN if it fails.</summary>
    internal static void Estimate(Estimator estimator, ReadOnlySpan<double> counts, Span<double> estimate)
    {
        estimate.Fill(double.NaN);
        if (!estimator(counts, estimate))
        {
            estimate.Fill(double.NaN);
        }
    }

    /// <param name="meanCounts">Each pixel's mean.</param>
    /// <param name="series">Runs with the same seed and different series are independent.</param>
    /// <param name="quantityCount">How many quantities a trial writes.</param>
    /// <param name="newTrial">Makes a trial for one thread's use, with any scratch space of its own.</param>
    internal SampleMoments[] Run(ReadOnlySpan<double> meanCounts, byte series, int quantityCount, Func<Trial> newTrial)
    {
        Require.That(Trials >= 2, $"There must be at least 2 trials, not {Trials}.");
        Require.That(Threads >= 1, $"There must be at least 1 thread, not {Threads}.");
        var frames = new PoissonFrames(meanCounts);
        var pixelCount = meanCounts.Length;
        var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation };
        var total = new RunningMoments[quantityCount];
        var blockCount = ((Trials - 1) / BlockTrials) + 1;
        for (long first = 0; first < blockCount; first += BlocksAtOnce)
        {
            var sums = new RunningMoments[Math.Min(BlocksAtOnce, blockCount - first)][];
            Parallel.For(first, first + sums.Length, options, block => sums[block - first] = RunBlock(
                frames,
                new(Seed, (block << 8) | series),
                (int)Math.Min(BlockTrials, Trials - (block * BlockTrials)),
                newTrial(),
                new double[pixelCount],
                new double[quantityCount]));
            foreach (var block in sums)
            {
                for (var i = 0; i < quantityCount; i++)
                {
                    total[i].Add(block[i]);
                }
            }
        }

        return [.. total.Select(sum => sum.Result)];
    }

    private static RunningMoments[] RunBlock(PoissonFrames frames, RandomStream random, int trials, Trial trial, double[] counts, double[] quantities)
    {
        var sums = new RunningMoments[quantities.Length];
        for (var n = 0; n < trials; n++)
        {
            frames.Draw(ref random, counts);
            trial(counts, quantities);
            for (var i = 0; i < sums.Length; i++)
            {
                sums[i].Add(quantities[i]);
            }
        }

        return sums;
    }
}
