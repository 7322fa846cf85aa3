using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Measures how much each pixel scatters about a fit, apart from cosmic rays. Both methods take a matrix with one frame's
/// squared residuals in each row, and each pixel's inverse variance by photon and read noise.
/// </summary>
internal static class PixelScatter
{
    // A square counts for at most this many variances, so that one wild frame leaves a pixel's weight alone.
    private const double Cap = 9;
    private const int CapRounds = 5;

    private const double SpikeVariances = 36;
    private const int LeastFrames = 8;

    /// <summary>
    /// The frames without a spike. The fit spreads a cosmic ray over all the pixels, and one may strike every other frame,
    /// so spikes are judged by the scatter of the third of the frames that fit best.
    /// </summary>
    public static int[] SpikeFreeFrames(SingleMatrix squares, int frames, double[] weights)
    {
        var rounded = SingleMatrix.Rounded(weights);
        var misfits = new double[frames];
        for (var frame = 0; frame < frames; frame++)
        {
            misfits[frame] = Elementwise.Dot(squares[frame], rounded);
        }

        var limit = Robust.Quantile(misfits, 1 / 3.0);
        var all = RowSample.Indices(frames, frames);
        var variances = CappedMeans(squares, Array.FindAll(all, frame => !(misfits[frame] > limit)), weights);
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            variances[pixel] = weights[pixel] > 0 ? 1 / Math.Max(variances[pixel], 1 / weights[pixel]) : 0;
        }

        rounded = SingleMatrix.Rounded(variances);
        return Array.FindAll(all, frame => !(misfits[frame] > limit && Elementwise.AnyAbove(squares[frame], rounded, SpikeVariances)));
    }

    /// <summary>The share of its weight that each pixel keeps: less for a flickering hot pixel, or where the templates are imperfect.</summary>
    /// <param name="squares">The squared residuals.</param>
    /// <param name="frames">The rows to use.</param>
    /// <param name="weights">The pixels' weights.</param>
    /// <param name="starlight">The stars' light in each pixel. The templates' errors, which rule in bins, grow with it.</param>
    /// <param name="singleCadences">Whether the frames are cadences and not bins.</param>
    public static double[] WeightFactors(SingleMatrix squares, int[] frames, double[] weights, double[] starlight, bool singleCadences)
    {
        var variances = frames.Length < LeastFrames ? new double[weights.Length] : CappedMeans(squares, frames, weights);
        var excesses = new double[weights.Length];
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            excesses[pixel] = weights[pixel] > 0 ? (variances[pixel] - (1 / weights[pixel])) / Scale(pixel) : double.NaN;
        }

        // First the excess that all pixels share, then each pixel's own, as far as it is beyond doubt. In bins the
        // templates' errors vary a lot from pixel to pixel, and following them closely would bend the flux's response.
        var shared = Math.Max(Robust.Median(excesses), 0);
        var margin = (singleCadences ? 1 : 4) * (1 + (2 * Math.Sqrt(2.0 / frames.Length)));
        var weightFactors = new double[weights.Length];
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            var expected = (1 / weights[pixel]) + (shared * Scale(pixel));
            weightFactors[pixel] = weights[pixel] > 0 ? 1 / (weights[pixel] * (expected + Math.Max(variances[pixel] - (margin * expected), 0))) : 0;
        }

        return weightFactors;

        // In single cadences a shared excess is the sky's or the detector's, and so the same in every pixel.
        double Scale(int pixel) => singleCadences ? 1 : starlight[pixel];
    }

    private static double[] CappedMeans(SingleMatrix squares, int[] frames, double[] weights)
    {
        var means = SingleMatrix.Rounded(Array.ConvertAll(weights, weight => weight > 0 ? 2 / weight : 0));
        var caps = new float[means.Length];
        for (var round = 0; round < CapRounds; round++)
        {
            Elementwise.Scale(means, Cap, caps);
            Array.Clear(means);
            foreach (var frame in frames)
            {
                Elementwise.AddCapped(squares[frame], caps, means);
            }

            Elementwise.Scale(means, 1.0 / frames.Length, means);
        }

        var widened = new double[weights.Length];
        for (var pixel = 0; pixel < widened.Length; pixel++)
        {
            widened[pixel] = means[pixel];
        }

        return widened;
    }
}
