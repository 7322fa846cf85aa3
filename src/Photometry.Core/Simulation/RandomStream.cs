using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Photometry.Core.Simulation;

/// <summary>
/// Blackman and Vigna's xoshiro256++. Each frame or trial gets a stream of its own from the seed and its number, so
/// results do not depend on which thread draws it. A mutable struct, to be passed by reference.
/// </summary>
internal struct RandomStream
{
    private ulong s0;
    private ulong s1;
    private ulong s2;
    private ulong s3;

    public RandomStream(long seed, long stream)
    {
        var state = (ulong)seed;
        state = SplitMix(ref state) ^ (ulong)stream;
        state = SplitMix(ref state);
        s0 = SplitMix(ref state);
        s1 = SplitMix(ref state);
        s2 = SplitMix(ref state);
        s3 = SplitMix(ref state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        var result = BitOperations.RotateLeft(s0 + s3, 23) + s0;
        var shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform between 0 and 1, and never either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) / (1L << 52);

    /// <summary>A standard normal deviate, by Box and Muller's transform.</summary>
    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextUniform())) * Math.Cos(Math.Tau * NextUniform());

    /// <summary>An exact Poisson deviate, for any mean from 0 up.</summary>
    public double NextPoisson(double mean)
    {
        if (!(mean >= 10))
        {
            var count = 0;
            var limit = Math.Exp(-mean);
            for (var product = NextUniform(); product > limit; product *= NextUniform())
            {
                count++;
            }

            return count;
        }

        // Transformed rejection with a squeeze: Hörmann's PTRS (1993).
        var b = 0.931 + (2.53 * Math.Sqrt(mean));
        var a = -0.059 + (0.02483 * b);
        while (true)
        {
            double u = NextUniform() - 0.5, v = NextUniform(), edge = 0.5 - Math.Abs(u);
            var k = Math.Floor((((2 * a / edge) + b) * u) + mean + 0.43);
            if (edge >= 0.07 && v <= 0.9277 - (3.6224 / (b - 2)))
            {
                return k;
            }

            var hat = (1.1239 + (1.1328 / (b - 3.4))) / ((a / (edge * edge)) + b);
            if (k >= 0 && (edge >= 0.013 || v <= edge) && Math.Log(v * hat) <= LogProbability(k, mean))
            {
                return k;
            }
        }
    }

    // Stirling's series, arranged so that no large terms cancel however high the mean.
    private static double LogProbability(double k, double mean) =>
        k < 20
            ? (k * Math.Log(mean)) - mean - SpecialFunctions.FactorialLn((int)k)
            : (k * Math.Log(mean / k)) + (k - mean) - (0.5 * Math.Log(Math.Tau * k)) - ((1 - (1 / (30 * k * k))) / (12 * k));

    private static ulong SplitMix(ref ulong state)
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
