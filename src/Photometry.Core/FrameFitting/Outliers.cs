using System.Runtime.CompilerServices;
using Photometry.Core.Algebra;
using Photometry.Core.Simd;
using static Photometry.Core.FrameFitting.FramePixels;
using static Photometry.Core.FrameFitting.SeriesConstants;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Finds what a frame's fit has most wrong: one pixel, as from a cosmic ray, or one term that has moved further than its
/// prior allows, as when a neighbour flares. The gain is the χ² that leaving out the pixel, or freeing the term, would gain.
/// </summary>
internal static class Outliers
{
    /// <summary>A frame's χ² with each pixel allowed a third of those errors, so that a flare is not taken for a poor fit.</summary>
    public static double ChiSquareWithShapeError(ReadOnlySpan<double> changes, SingleMatrix images)
    {
        ReadOnlySpan<float> change = images[Row.Difference], model = images[Row.Model];
        ReadOnlySpan<float> weights = images[Row.Weights], weightFactors = images[Row.WeightFactors];
        var chiSquare = 0.0;
        for (var pixel = 0; pixel < change.Length; pixel++)
        {
            var allowance = Allowance(model[pixel] - changes[Term.Sky], changes[Term.Flux]) / 3;
            double residual = change[pixel] - model[pixel];
            chiSquare += weightFactors[pixel] > 0 ? residual * residual / ((weightFactors[pixel] / weights[pixel]) + (allowance * allowance)) : 0;
        }

        return chiSquare;
    }

    /// <summary>The term of greatest gain, or −1 if none gains enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Term, double Gain) WorstTerm(LinearFit fit, ReadOnlySpan<double> changes)
    {
        var worst = -1;
        var most = LeastTermGain;
        var gains = fit.ChiSquareGain;
        Lanes<double> greatest = default;
        for (nint at = 0; at < gains.Length; at += Lanes<double>.Count)
        {
            var change = Lanes<double>.Load(changes, at);
            greatest = (change * change * Lanes<double>.Load(gains, at)).Max(greatest);
        }

        var suspect = greatest.Above(Lanes<double>.All(most)).Any();
        for (var term = Term.Sky; suspect && term < changes.Length; term++)
        {
            var gain = changes[term] * changes[term] * gains[term];
            if (gain > most)
            {
                worst = term;
                most = gain;
            }
        }

        return (worst, most);
    }

    /// <summary>The pixel of greatest gain that no change in the stars can excuse, or −1.</summary>
    /// <param name="fit">The fit that was used.</param>
    /// <param name="changes">The terms' fitted changes.</param>
    /// <param name="images">The frame's <see cref="FramePixels.Images"/>.</param>
    public static (int Pixel, double Gain) WorstPixel(LinearFit fit, ReadOnlySpan<double> changes, SingleMatrix images)
    {
        ReadOnlySpan<float> change = images[Row.Difference], model = images[Row.Model], weights = images[Row.Weights];
        var worst = -1;
        var most = LeastPixelGain;
        for (var pixel = 0; pixel < fit.Weights.Length; pixel++)
        {
            // Everything is judged by the fit that the other pixels give.
            var residual = change[pixel] - model[pixel];
            var excess = residual * fit.LeaveOneOut[pixel];
            var gain = weights[pixel] * residual * excess;
            if (gain > most)
            {
                var pull = fit.Weights[pixel] * excess;
                var flux = changes[Term.Flux] - (pull * fit.Responses[Term.Flux][pixel]);
                var sky = changes[Term.Sky] - (pull * fit.Responses[Term.Sky][pixel]);
                var allowance = Allowance(change[pixel] - excess - sky, flux);
                if (excess * excess * (1 - (LeastPixelGain / gain)) > allowance * allowance)
                {
                    worst = pixel;
                    most = gain;
                }
            }
        }

        return (worst, most);
    }

    private static double Allowance(double starlightChange, double fluxChange) => (ShapeError * Math.Abs(starlightChange)) + (WingError * Math.Abs(fluxChange));
}
