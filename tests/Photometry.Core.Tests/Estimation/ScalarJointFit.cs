using Photometry.Core.Estimation;

namespace Photometry.Core.Tests.Estimation;

/// <summary>The joint fit written plainly, one pixel at a time, with ML by Fisher scoring: the kernels' reference.</summary>
internal static class ScalarJointFit
{
    public static JointEstimate Solve(double[] counts, double[] shares, JointEstimator estimator)
    {
        var pixels = counts.Zip(shares, (count, share) => (Count: count, Share: share)).Where(p => double.IsFinite(p.Count)).ToArray();
        var fit = Weighted(pixels, p => p.Count);
        for (var i = 0; estimator == JointEstimator.MaximumLikelihood && i < 100; i++)
        {
            var last = fit;
            fit = Weighted(pixels, p => (last.Flux * p.Share) + last.Background);
        }

        double Model((double Count, double Share) p) => (fit.Flux * p.Share) + fit.Background;
        return Weighted(pixels, Model) with
        {
            Flux = fit.Flux,
            Background = fit.Background,
            ChiSquare = pixels.Sum(p => Math.Pow(p.Count - Model(p), 2) / Model(p)),
        };
    }

    private static JointEstimate Weighted((double Count, double Share)[] pixels, Func<(double Count, double Share), double> variance)
    {
        double gg = 0, g = 0, ones = 0, gi = 0, i = 0;
        foreach (var pixel in pixels)
        {
            var w = 1 / variance(pixel);
            gg += w * pixel.Share * pixel.Share;
            g += w * pixel.Share;
            ones += w;
            gi += w * pixel.Share * pixel.Count;
            i += w * pixel.Count;
        }

        var det = (gg * ones) - (g * g);
        return new(((ones * gi) - (g * i)) / det, ((gg * i) - (g * gi)) / det, ones / det, gg / det, -g / det, 0, pixels.Length, FitStatus.Converged);
    }
}
