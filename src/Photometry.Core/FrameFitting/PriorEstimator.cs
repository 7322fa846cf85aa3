using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.FrameFitting;

/// <summary>Measures a series' <see cref="FramePriors"/> on a sample of its frames.</summary>
/// <param name="scene">The terms.</param>
/// <param name="pixels">Where frames are loaded.</param>
/// <param name="stackWeights">Each pixel's inverse variance in one cadence like the stacked image; 0 to leave it out. Padded.</param>
/// <param name="starlight">The stars' light in each pixel, with a floor for the stars that were not fitted, in e-/s.</param>
/// <param name="stack">The stacked image.</param>
/// <param name="cadenceCount">The length of the longest series to be measured.</param>
internal sealed class PriorEstimator(SceneTemplates scene, FramePixels pixels, double[] stackWeights, double[] starlight, StackedImage stack, int cadenceCount)
{
    // Fewer frames are too few to give the sky a prior, or to make a term inactive.
    private const int LeastForNarrowing = 48;

    // Four fifths of a normal distribution lie within this many standard deviations.
    private const double NormalDecile = 1.2816;

    private readonly double[] terms = new double[scene.Stacked.Length];
    private readonly double[] work = stack.Blank();
    private readonly FrameFilter filter = new(scene);
    private readonly SingleMatrix changes = new(scene.Tolerances.SampleSize(cadenceCount), scene.Pixels, pinned: false);
    private readonly SingleMatrix squares = new(scene.Tolerances.SampleSize(cadenceCount), scene.Pixels, pinned: false);
    private readonly SingleMatrix spare = new(1, scene.Pixels);
    private readonly RowMatrix scores = new(scene.Count, scene.Tolerances.SampleSize(cadenceCount));

    private LinearFit Fit => filter.Fit;

    /// <returns>Null if the pixels cannot separate flux from sky.</returns>
    public FramePriors? Estimate(FrameSeries series, ReferenceFrames reference)
    {
        var frames = series.QuiescentSample(changes.Rows);
        var cadences = 0.0;
        foreach (var frame in frames)
        {
            cadences += series.CadencesIn(frame);
        }

        cadences /= frames.Length;
        var weights = Array.ConvertAll(stackWeights, weight => weight * cadences);
        var weightFactors = Array.ConvertAll(stackWeights, weight => weight > 0 ? 1.0 : 0);
        var precisions = new double[scene.Stacked.Length];
        int[] spikeFree = [];
        scene.Stacked.Span.CopyTo(terms);
        if (!SetUpLoosely(weights, precisions))
        {
            return null;
        }

        // Motion shows in proportion to the light, so a star that is at times far brighter than usual is taken at its rms flux.
        var flux = Gather(series, reference, frames, weightFactors, Elementwise.Sum(weights));
        terms[Term.Flux] = flux > 2 * Math.Abs(terms[Term.Flux]) ? flux : terms[Term.Flux];

        // A noisy pixel spreads its noise to others through the fit, until it has lost its weight.
        for (var round = 0; round < 2; round++)
        {
            var effective = new double[weights.Length];
            Elementwise.Multiply(weights, weightFactors, effective);
            if (!SetUpLoosely(effective, precisions))
            {
                return null;
            }

            SquareResiduals(frames.Length);
            var before = weightFactors;
            spikeFree = series.Cadences.IsEmpty
                ? PixelScatter.SpikeFreeFrames(squares, frames.Length, weights)
                : RowSample.Indices(frames.Length, frames.Length);
            weightFactors = PixelScatter.WeightFactors(squares, spikeFree, weights, starlight, series.Cadences.IsEmpty);
            if (!AnyFell(before, weightFactors))
            {
                break;
            }
        }

        Elementwise.Multiply(weights, weightFactors, weights);
        if (!SetUpLoosely(weights, precisions))
        {
            return null;
        }

        var information = new RowMatrix(scene.Count, scene.Count);
        Fit.Information(information);
        precisions = TermPriors.Estimate(information, ScoreMoments(spikeFree));
        scene.Widen(precisions);
        if (spikeFree.Length >= LeastForNarrowing && series.Cadences.IsEmpty && Fit.SetUp(terms, weights, precisions))
        {
            precisions[Term.Sky] = SkyPrecision(spikeFree.Length);
            TermPriors.Deactivate(Fit, precisions);
        }

        return new(weightFactors, precisions);
    }

    private static bool AnyFell(double[] before, double[] weightFactors)
    {
        var fell = false;
        for (var pixel = 0; pixel < before.Length; pixel++)
        {
            fell |= weightFactors[pixel] < 0.7 * before[pixel];
        }

        return fell;
    }

    /// <summary>Keeps each frame's change, scaled to the noise of a usual frame, so that a bright sky does not pass for motion.</summary>
    /// <returns>The root mean square of the target's flux, in e-/s.</returns>
    private double Gather(FrameSeries series, ReferenceFrames reference, int[] frames, double[] weightFactors, double usualWeight)
    {
        double[] ofFlux = stack.Blank(), rates = stack.Blank();
        Elementwise.Multiply(Fit.Responses[Term.Flux], Fit.Weights, ofFlux);
        var offset = terms[Term.Flux] - Elementwise.Dot(ofFlux, stack.Residual(default, rates));
        var sum = 0.0;
        spare.Set(0, ofFlux);
        pixels.Images.Set(FramePixels.Row.UsualFactors, weightFactors);
        for (var i = 0; i < frames.Length; i++)
        {
            FramePixels.Prefetch(series, frames[Math.Min(i + 2, frames.Length - 1)], reference.Images);
            pixels.Load(series, frames[i], reference.Images);
            var scale = Math.Sqrt(pixels.Weigh(series.CadencesIn(frames[i])) / (usualWeight * reference.Images.NoiseShare));
            var difference = pixels.Images[FramePixels.Row.Difference];
            Elementwise.Scale(difference, scale, changes[i]);

            // A cadence may hold a cosmic ray, so its reference stands in for it.
            var flux = offset + Elementwise.Dot(spare[0], pixels.Images[FramePixels.Row.Reference])
                + (series.Cadences.IsEmpty ? 0 : Elementwise.Dot(spare[0], difference));
            sum += flux * flux;
        }

        return Math.Sqrt(sum / frames.Length);
    }

    /// <summary>Sets the fit up with priors so wide that they only keep it from being singular.</summary>
    private bool SetUpLoosely(double[] weights, double[] precisions)
    {
        scene.Draw(terms, Fit.Templates);
        for (var term = Term.SlopeX; term < scene.Count; term++)
        {
            Elementwise.Multiply(Fit.Templates[term], weights, work);
            Fit.Templates.Project(work, precisions.AsSpan(term, 1), term);
            precisions[term] = precisions[term] > 0 ? 1e-5 * precisions[term] : 1;
        }

        return Fit.SetUp(terms, weights, precisions);
    }

    /// <summary>Squares what the terms cannot explain, made up for each pixel's own pull on the fit.</summary>
    private void SquareResiduals(int frames)
    {
        var fitted = new double[terms.Length];
        filter.Refresh();
        for (var i = 0; i < frames; i++)
        {
            var square = squares[i];
            filter.Solve(changes[i], fitted, square);
            Elementwise.AddScaled(changes[i], -1, square);
            Elementwise.Multiply(square, square, square);
            Elementwise.Multiply(square, filter.PerPixel[FrameFilter.Row.LeaveOneOut], square);
        }
    }

    /// <summary>Keeps each frame's scores, and returns the mean product of each two terms' scores in an upper triangle.</summary>
    private RowMatrix ScoreMoments(int[] frames)
    {
        Span<double> score = stackalloc double[scene.Count];
        scores.Clear();
        for (var i = 0; i < frames.Length; i++)
        {
            changes.Get(frames[i], work);
            Elementwise.Multiply(work, Fit.Weights, work);
            Fit.Templates.Project(work, score);
            for (var term = 0; term < score.Length; term++)
            {
                scores[term][i] = score[term];
            }
        }

        var moments = new RowMatrix(scene.Count, scene.Count);
        scores.Gram(scene.Count, moments);
        for (var term = 0; term < scene.Count; term++)
        {
            Elementwise.Scale(moments[term], 1.0 / frames.Length, moments[term]);
        }

        return moments;
    }

    /// <summary>
    /// The sky's prior comes from its ordinary frames alone. A mean square would be ruled by scattered light, in which
    /// the sky moves hundreds of times as much; those frames free it for themselves. It is never narrower than one frame's
    /// own measure of the sky: real skies are hardly steadier than that.
    /// </summary>
    private double SkyPrecision(int frames)
    {
        var skies = new double[scores.Stride];
        scores.Accumulate(Fit.Covariance[Term.Sky][..scene.Count], skies);
        var spread = Robust.Quantile(Array.ConvertAll(skies, Math.Abs).AsSpan(0, frames), 0.8) / NormalDecile;
        var noise = Fit.Covariance[Term.Sky][Term.Sky];
        return 1 / Math.Max((spread * spread) - noise, noise);
    }
}
