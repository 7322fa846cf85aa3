using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// Averages a few frames into one. A frame with a spike or a missing pixel is left out whole, not pixel by pixel, so that
/// the mean is still an image that the stars could have made.
/// </summary>
internal sealed class FrameBinner(int pixels, DetectorNoise noise)
{
    /// <summary>The most frames in a bin.</summary>
    public const int MaxFrames = 3 * SeriesConstants.FramesPerBin / 2;

    private const float SpikeSigmas = 6;

    private readonly int vectors = (pixels + Vector<float>.Count - 1) / Vector<float>.Count;
    private readonly Vector<float>[] frames = new Vector<float>[(MaxFrames + 1) * ((pixels + Vector<float>.Count - 1) / Vector<float>.Count)];

    /// <returns>The mean's time, and the number of cadences in it.</returns>
    public (double Days, int Cadences) Average(FrameSeries series, int first, int count, Span<float> mean)
    {
        for (var i = 0; i < count; i++)
        {
            series[first + i].CopyTo(MemoryMarshal.Cast<Vector<float>, float>(Slot(i)));
        }

        var spoiled = count > 2 ? FindSpoiled(count, series.CadencesIn(first)) : 0;
        spoiled = 4 * BitOperations.PopCount(spoiled) > 3 * count ? 0 : spoiled;
        var sum = Slot(MaxFrames);
        sum.Clear();
        var days = 0.0;
        var cadences = 0;
        for (var i = 0; i < count; i++)
        {
            if ((spoiled & (1u << i)) == 0)
            {
                var weight = series.CadencesIn(first + i);
                days = days + (weight * series.Days.Span[first + i]);
                cadences = cadences + weight;

                // A running mean keeps the rounding error that of the frames' differences.
                var frame = Slot(i);
                var share = (float)weight / cadences;
                for (var at = 0; at < sum.Length; at++)
                {
                    sum[at] += share * (frame[at] - sum[at]);
                }
            }
        }

        MemoryMarshal.Cast<Vector<float>, float>(sum)[..pixels].CopyTo(mean);
        return (days / cadences, cadences);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Vector<float>> Slot(int index) => frames.AsSpan(index * vectors, vectors);

    /// <summary>A bit for each frame that lacks a pixel which the others have, or has one far above that pixel's second highest.</summary>
    private uint FindSpoiled(int count, int cadences)
    {
        var perRate = SpikeSigmas * SpikeSigmas / (float)(noise.LiveSeconds * cadences);
        var floor = new Vector<float>(perRate * (float)(noise.ReadVariance / noise.LiveSeconds));
        var lowest = new Vector<float>(float.MinValue);
        var spoiled = 0u;
        for (var at = 0; at < vectors; at++)
        {
            var highest = lowest;
            var second = lowest;
            var whole = Vector<int>.AllBitsSet;
            for (var i = 0; i < count; i++)
            {
                var value = frames[(i * vectors) + at];
                var present = Vector.Equals(value, value);
                value = Vector.ConditionalSelect(present, value, lowest);
                second = Arithmetic.Max(second, Arithmetic.Min(highest, value));
                highest = Arithmetic.Max(highest, value);
                whole &= present;
            }

            var limit = second + Vector.SquareRoot((perRate * Arithmetic.Max(second, Vector<float>.Zero)) + floor);
            var judged = Vector.GreaterThan(second, lowest);
            if (Vector.AnyWhereAllBitsSet(judged & (Vector.GreaterThan(highest, limit) | ~whole)))
            {
                for (var i = 0; i < count; i++)
                {
                    spoiled |= Vector.AnyWhereAllBitsSet(judged & ~Vector.LessThanOrEqual(frames[(i * vectors) + at], limit)) ? 1u << i : 0;
                }
            }
        }

        return spoiled;
    }
}
