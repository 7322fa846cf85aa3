using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.Deblending;

/// <summary>
/// The mean of the frames most like the median image. Each pixel's median may come from another moment of a drift, so
/// the median image is not one that any stars could make. A mean of whole frames is.
/// </summary>
internal static class FrameStack
{
    private const int SampleSize = 512;
    private const double LeastShare = 0.05;

    /// <param name="cube">The frames.</param>
    /// <param name="rows">Those to choose from.</param>
    /// <param name="median">Their median, in e-/s; NaN for a pixel to leave out.</param>
    /// <param name="noise">The noise of one frame.</param>
    /// <returns>The image, and the number of frames in it.</returns>
    public static (double[] Rates, int Frames) Of(PixelCube cube, ReadOnlySpan<int> rows, double[] median, DetectorNoise noise)
    {
        var sample = RowSample.Of(rows, SampleSize);
        var weights = Array.ConvertAll(median, rate => 1 / (noise.RateVariance(rate) + 1e-12));
        var distances = Distances(cube, sample, median, weights);
        var largest = LargestDistance(median, weights);
        if (Robust.Quantile(distances, LeastShare) > largest)
        {
            // Frames on either side of a jump in the pointing are all far from the median, and as far from each other.
            var nearest = cube.Frame(sample[Math.Max(Array.IndexOf(distances, Robust.Quantile(distances, 0)), 0)]);
            var anchor = (double[])median.Clone();
            for (var pixel = 0; pixel < anchor.Length; pixel++)
            {
                anchor[pixel] = double.IsFinite(anchor[pixel] + nearest[pixel]) ? nearest[pixel] : anchor[pixel];
            }

            distances = Distances(cube, sample, anchor, weights);
        }

        var limit = Math.Min(Math.Max(largest, Robust.Quantile(distances, LeastShare)), Robust.Median(distances));
        var sums = new double[median.Length];
        var frames = 0;
        for (var i = 0; i < sample.Length; i++)
        {
            if (distances[i] <= limit)
            {
                var frame = cube.Frame(sample[i]);
                frames++;
                for (var pixel = 0; pixel < frame.Length; pixel++)
                {
                    sums[pixel] += float.IsFinite(frame[pixel]) ? frame[pixel] : median[pixel];
                }
            }
        }

        for (var pixel = 0; pixel < sums.Length; pixel++)
        {
            sums[pixel] = frames > 0 && double.IsFinite(median[pixel]) ? sums[pixel] / frames : median[pixel];
        }

        return (sums, Math.Max(frames, 1));
    }

    /// <summary>The distance of a frame whose stars are about a tenth of a pixel away. Frames further apart would blur the mean.</summary>
    private static double LargestDistance(double[] median, double[] weights)
    {
        var sky = MedianImage.DarkLevel(median);
        var distance = 0.0;
        for (var pixel = 0; pixel < median.Length; pixel++)
        {
            distance += double.IsFinite(median[pixel]) ? 2 + (weights[pixel] * Math.Pow(0.1 * (median[pixel] - sky), 2)) : 0;
        }

        return distance;
    }

    private static double[] Distances(PixelCube cube, int[] rows, double[] image, double[] weights) =>
        Array.ConvertAll(rows, row => Distance(cube.Frame(row), image, weights));

    /// <summary>χ² between a frame and an image, once a change of sky is taken off. Missing pixels count against a frame.</summary>
    private static double Distance(ReadOnlySpan<float> frame, double[] image, double[] weights)
    {
        double squares = 0, sum = 0, weight = 0, missing = 0;
        for (var pixel = 0; pixel < frame.Length; pixel++)
        {
            var difference = frame[pixel] - image[pixel];
            if (double.IsFinite(difference))
            {
                var pull = weights[pixel] * difference;
                squares = squares + (pull * difference);
                sum = sum + pull;
                weight = weight + weights[pixel];
            }
            else if (double.IsFinite(image[pixel]))
            {
                missing++;
            }
        }

        return squares - (sum * sum / weight) + (1e9 * missing);
    }
}
