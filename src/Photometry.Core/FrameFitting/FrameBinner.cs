using System.Numerics;
using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Averages a few frames into one. A frame with a spike or a missing pixel is left out whole, not pixel by pixel, so that
/// the mean is still an image that the stars could have made.
/// </summary>
internal sealed class FrameBinner(int pixels, DetectorNoise noise)
{
    /// <summary>The most frames in a bin.</summary>
    public const int MaxFrames = 3 * SeriesConstants.FramesPerBin / 2;

    private const float SpikeSigmas = 6;

    // Each frame of the bin in hand: its place in the cube, and the number of cadences in it.
    private readonly int[] starts = new int[MaxFrames];
    private readonly int[] weights = new int[MaxFrames];

    // A mask of the lanes that are pixels.
    private readonly float[] inFrame = InFrame(pixels);

    /// <summary>Writes the mean in whole vectors, and so over what follows it.</summary>
    /// <returns>The mean's time, and the number of cadences in it.</returns>
    public (double Days, int Cadences) Average(FrameSeries series, int first, int count, Span<float> mean)
    {
        ReadOnlySpan<int> rows = series.Rows.Span.Slice(first, count), given = series.Cadences.Span;
        var times = series.Days.Span.Slice(first, count);
        for (var i = 0; i < rows.Length; i++)
        {
            starts[i] = series.Cube.OffsetOf(rows[i]);
            weights[i] = given.IsEmpty ? 1 : given[first + i];
            series.Cube.PrefetchAfter(rows[i]);
        }

        var cube = series.Cube.PaddedRates();
        var spoiled = count > 2 ? FindSpoiled(cube, count) : 0;
        spoiled = 4 * BitOperations.PopCount(spoiled) > 3 * count ? 0 : spoiled;
        var days = 0.0;
        int cadences = 0, kept = 0;
        for (var i = 0; i < count; i++)
        {
            if ((spoiled & (1u << i)) == 0)
            {
                days += weights[i] * times[i];
                cadences += weights[i];
                starts[kept] = starts[i];
                weights[kept++] = weights[i];
            }
        }

        var time = days / cadences;
        WriteMean(cube, kept, cadences, mean.Part(0, inFrame.Length));
        return (time, cadences);
    }

    /// <summary>Summing about the first frame keeps the rounding error that of the frames' differences.</summary>
    private void WriteMean(ReadOnlySpan<float> cube, int count, int cadences, Span<float> mean)
    {
        Span<int> starts = this.starts.Part(0, count), weights = this.weights.Part(0, count);
        var perCadence = Lanes<float>.Near(1.0 / cadences);
        for (nint at = 0; at < pixels; at += Lanes<float>.Count)
        {
            Lanes<float> origin = Lanes<float>.Load(cube, starts[0] + at), sum = default;
            for (var i = 1; i < starts.Length; i++)
            {
                sum = Lanes<float>.All(weights[i]).MultiplyAdd(Lanes<float>.Load(cube, starts[i] + at) - origin, sum);
            }

            sum.MultiplyAdd(perCadence, origin).Store(mean, at);
        }
    }

    private static float[] InFrame(int pixels)
    {
        var mask = new float[SingleMatrix.Padded(pixels)];
        mask.AsSpan(0, pixels).Fill(BitConverter.Int32BitsToSingle(-1));
        return mask;
    }

    /// <summary>A bit for each frame that lacks a pixel which the others have, or has one far above that pixel's second highest.</summary>
    private uint FindSpoiled(ReadOnlySpan<float> cube, int count)
    {
        var starts = this.starts.Part(0, count);
        var perRate = SpikeSigmas * SpikeSigmas / (noise.LiveSeconds * weights[0]);
        Lanes<float> slope = Lanes<float>.Near(perRate), floor = Lanes<float>.Near(perRate * noise.ReadVariance / noise.LiveSeconds);
        var lowest = Lanes<float>.All(float.MinValue);
        var spoiled = 0u;
        for (nint at = 0; at < pixels; at += Lanes<float>.Count)
        {
            // A missing pixel changes neither of the two highest, and makes the sum NaN.
            Lanes<float> highest = lowest, second = lowest, sum = default;
            foreach (var start in starts)
            {
                var value = Lanes<float>.Load(cube, start + at);
                second = highest.Min(value).Max(second);
                highest = value.Max(highest);
                sum += value;
            }

            var limit = second + slope.MultiplyAdd(second.Max(default), floor).Sqrt();
            var judged = second.Above(lowest) & Lanes<float>.Load(inFrame, at);
            if ((judged & (highest.Above(limit) | ~sum.IsFinite())).Any())
            {
                for (var i = 0; i < starts.Length; i++)
                {
                    spoiled |= (judged & ~Lanes<float>.Load(cube, starts[i] + at).AtMost(limit)).Any() ? 1u << i : 0;
                }
            }
        }

        return spoiled;
    }
}
