using Photometry.Core.Algebra;
using Photometry.Core.Simd;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Finds the frames in which a source far outshines its usual self, as a nova does. A small error in its PRF then outweighs
/// everything else in the stamp, so those frames are kept out of the other frames' references and priors.
/// </summary>
internal static class Outbursts
{
    // A pixel's rise, beyond the sky's, over its median rate with the sky. Drift of a whole pixel stays below it.
    private const float LeastRise = 8;

    // In e-/s a pixel: the least rate to compare with, for a stamp whose sky has been taken off.
    private const float LeastRate = 50;

    // A cosmic ray lasts for one frame, and a hot pixel lights none beside it. A shorter flare spoils only its own bin.
    private const int LeastFrames = 3;
    private const double LeastDays = 20.0 / 1440;
    private const int LeastPixels = 2;

    /// <summary>Whether each frame is in an outburst; empty if none is.</summary>
    /// <param name="series">The frames.</param>
    /// <param name="median">Their median image, in e-/s; NaN for a pixel to leave out.</param>
    public static bool[] Find(FrameSeries series, double[] median)
    {
        var usual = SingleMatrix.Rounded(median, float.NaN);
        var limits = Array.ConvertAll(usual, rate => rate + (LeastRise * Math.Max(rate, LeastRate)));
        var inOutburst = new bool[series.Count];
        var count = 0;
        var leastFrames = (int)Math.Clamp(LeastDays / series.StepDays, LeastFrames, 100);

        // An outburst cannot lie between two frames this far apart.
        for (var frame = 0; frame < series.Count; frame += leastFrames)
        {
            series.Prefetch(frame + (4 * leastFrames));
            if (!IsIn(frame))
            {
                continue;
            }

            var first = frame;
            var end = frame + 1;
            while (first > 0 && IsIn(first - 1))
            {
                first--;
            }

            while (end < series.Count && IsIn(end))
            {
                end++;
            }

            if (end - first >= leastFrames)
            {
                inOutburst.AsSpan(first..end).Fill(true);
                count += end - first;
            }

            frame = end;
        }

        return count > 0 && 2 * count <= series.Count ? inOutburst : [];

        bool IsIn(int frame) => AnyAbove(series.Padded(frame), limits) && IsBright(series[frame], usual, limits);
    }

    private static bool AnyAbove(ReadOnlySpan<float> frame, ReadOnlySpan<float> limits)
    {
        Lanes<float> above = default;
        for (nint at = 0; at < limits.Length; at += Lanes<float>.Count)
        {
            above |= Lanes<float>.Load(frame, at).Above(Lanes<float>.Load(limits, at));
        }

        return above.Any();
    }

    /// <summary>Scattered light raises every pixel, unevenly: twice the least rise stands for it.</summary>
    private static bool IsBright(ReadOnlySpan<float> frame, float[] usual, float[] limits)
    {
        var leastRise = float.PositiveInfinity;
        for (var pixel = 0; pixel < frame.Length; pixel++)
        {
            leastRise = float.MinNumber(leastRise, frame[pixel] - usual[pixel]);
        }

        var bright = 0;
        for (var pixel = 0; pixel < frame.Length; pixel++)
        {
            bright += frame[pixel] - (2 * Math.Max(leastRise, 0)) > limits[pixel] ? 1 : 0;
        }

        return bright >= LeastPixels;
    }
}
