using Photometry.Core.Algebra;
using Photometry.Core.Statistics;

namespace Photometry.Core.Tracking;

/// <summary>Lowers the weight of pixels that scatter more than their photons explain: flickering hot pixels, and imperfect templates.</summary>
internal static class PixelTrust
{
    // A square counts for at most this many variances, so a rare cosmic ray leaves a pixel's weight alone.
    private const double Cap = 9;
    private const int CapRounds = 5;
    private const int LeastFrames = 8;

    /// <param name="squares">In each row, one frame's squared residuals.</param>
    /// <param name="frames">The number of rows.</param>
    /// <param name="weights">Each pixel's inverse variance by photon and read noise.</param>
    /// <param name="starlight">The stars' light in each pixel. The templates' errors grow with it.</param>
    /// <param name="singleCadences">Whether the frames are cadences and not bins.</param>
    public static double[] Of(RowMatrix squares, int frames, double[] weights, double[] starlight, bool singleCadences)
    {
        var variances = CappedMeans(squares, frames, weights);
        var excesses = new double[weights.Length];
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            excesses[pixel] = weights[pixel] > 0 ? (variances[pixel] - (1 / weights[pixel])) / starlight[pixel] : double.NaN;
        }

        // First the excess that all pixels share, then each pixel's own, as far as it is beyond doubt. In bins the
        // templates' errors vary a lot from pixel to pixel, and following them closely would bend the flux's response.
        var doubt = Math.Sqrt(2.0 / frames);
        var shared = frames < LeastFrames ? 0 : Math.Max(Robust.Median(excesses), 0);
        var margin = singleCadences ? 1 + (2 * doubt) : 4 * (1 + (2 * doubt));
        var trust = new double[weights.Length];
        for (var pixel = 0; pixel < weights.Length; pixel++)
        {
            var expected = (1 / weights[pixel]) + (shared * starlight[pixel]);
            trust[pixel] = weights[pixel] > 0 ? 1 / (weights[pixel] * (expected + (frames < LeastFrames ? 0 : Math.Max(variances[pixel] - (margin * expected), 0)))) : 0;
        }

        return trust;
    }

    private static double[] CappedMeans(RowMatrix squares, int frames, double[] weights)
    {
        var means = Array.ConvertAll(weights, weight => weight > 0 ? 2 / weight : 0);
        var caps = new double[means.Length];
        for (var round = 0; round < CapRounds; round++)
        {
            Elementwise.Scale(means, Cap, caps);
            Array.Clear(means);
            for (var frame = 0; frame < frames; frame++)
            {
                Elementwise.AddCapped(squares[frame], caps, means);
            }

            Elementwise.Scale(means, 1.0 / frames, means);
        }

        return means;
    }
}
