using Photometry.Core.Algebra;

namespace Photometry.Core.FrameFitting;

/// <summary>
/// Calibrates the templates of the two shifts by what the pointing's jitter shows. One image cannot say how a wrong PRF
/// changes within a pixel, but frames with jitter do. Only changes from one cadence to the next few are used, where no star
/// keeps step with the pointing, and a prior keeps the calibration as small as a PRF's error can be.
/// </summary>
/// <param name="scene">The templates to calibrate.</param>
/// <param name="pixels">Where frames are loaded.</param>
/// <param name="stackWeights">Each pixel's inverse variance in a cadence like the stacked image. Padded.</param>
/// <param name="starlight">The stars' light in each pixel, with a floor for the stars that were not fitted, in e-/s.</param>
internal sealed class TemplateCalibration(SceneTemplates scene, FramePixels pixels, double[] stackWeights, double[] starlight)
{
    private const int SampleSize = 1024;

    // The priors' spreads, as shares of the light for each pixel of shift: of one pixel's template, and of a star's flux.
    private const double PixelSpread = 0.1;
    private const double FluxSpread = 0.03;

    /// <summary>False if the jitter is too small, or is lost in the noise of its own measurement.</summary>
    public bool TryCalibrate(FrameSeries series, ReferenceFrames reference, FramePriors priors)
    {
        if (priors.ShiftVariance < SeriesConstants.LeastJitter * SeriesConstants.LeastJitter)
        {
            return false;
        }

        var filter = new FrameFilter(scene);
        var fit = filter.Fit;
        var weights = new double[stackWeights.Length];
        Elementwise.Multiply(stackWeights, priors.WeightFactors.Span, weights);
        if (!fit.SetUp(scene.Stacked.Span, weights, priors.Precisions.Span)
            || (fit.InverseShrinkage[Term.ShiftX] is 0 or > 2 && fit.InverseShrinkage[Term.ShiftY] is 0 or > 2))
        {
            return false;
        }

        var ofPixels = new Regression(weights.Length);
        var ofTerms = new Regression(scene.Stacked.Length);
        var changes = new double[scene.Stacked.Length];
        var fluxNoise = Math.Sqrt(fit.Covariance[Term.Flux][Term.Flux]);
        var targetLight = LightUnder(fit.Templates[Term.Flux]);
        var residual = new double[weights.Length];
        var images = pixels.Images;
        images.Set(FramePixels.Row.UsualFactors, priors.WeightFactors.Span);
        filter.Refresh();
        var frames = series.QuiescentSample(SampleSize);
        for (var i = 0; i < frames.Length; i++)
        {
            FramePixels.Prefetch(series, frames[Math.Min(i + 2, frames.Length - 1)], reference.Images);
            var lacksPixels = pixels.Load(series, frames[i], reference.Images);
            filter.Solve(images[FramePixels.Row.Difference], changes, images[FramePixels.Row.Model]);
            Span<float> left = images[FramePixels.Row.Difference], squares = images[FramePixels.Row.Model];
            Elementwise.AddScaled(images[FramePixels.Row.Model], -1, left);
            Elementwise.Multiply(left, left, squares);

            // An eclipse's edges would drown what the other frames have to show.
            var shift = double.Hypot(changes[Term.ShiftX], changes[Term.ShiftY]);
            var eventful = Math.Abs(changes[Term.Flux]) > (5 * fluxNoise) + (10 * FluxSpread * targetLight * shift);
            if (!lacksPixels && !eventful && !Elementwise.AnyAbove(squares, filter.PerPixel[FrameFilter.Row.Weights], SeriesConstants.LeastPixelGain))
            {
                images.Get(FramePixels.Row.Difference, residual);
                ofPixels.Add(residual, changes[Term.ShiftX], changes[Term.ShiftY]);
                ofTerms.Add(changes, changes[Term.ShiftX], changes[Term.ShiftY]);
            }
        }

        var calibration = scene.ShiftCalibration;
        for (var pixel = 0; pixel < scene.Pixels; pixel++)
        {
            (calibration[0][pixel], calibration[1][pixel]) = ofPixels.Slopes(pixel, PixelSpread * starlight[pixel]);
        }

        for (var slot = 0; slot < scene.Stars.Count; slot++)
        {
            var term = SceneTemplates.TermOf(slot);
            var (x, y) = ofTerms.Slopes(term, FluxSpread * LightUnder(fit.Templates[term]));
            Elementwise.AddScaled(fit.Templates[term], x, calibration[0]);
            Elementwise.AddScaled(fit.Templates[term], y, calibration[1]);
        }

        return true;
    }

    /// <summary>All the starlight under a star's profile, as the flux of one star there.</summary>
    private double LightUnder(ReadOnlySpan<double> shares) => Elementwise.Dot(shares, starlight) / Elementwise.Dot(shares, shares);

    /// <summary>Many series, each regressed on the same two shifts.</summary>
    private sealed class Regression(int length)
    {
        private readonly double[] withX = new double[length];
        private readonly double[] withY = new double[length];
        private readonly double[] squares = new double[length];
        private double xx;
        private double xy;
        private double yy;
        private int count;

        public void Add(ReadOnlySpan<double> values, double x, double y)
        {
            Elementwise.AddScaled(values, x, withX);
            Elementwise.AddScaled(values, y, withY);
            Elementwise.MultiplyAdd(values, values, squares);
            xx = xx + (x * x);
            xy = xy + (x * y);
            yy = yy + (y * y);
            count = count + 1;
        }

        /// <summary>One series' slopes, under a prior about zero. Its whole variance is taken for noise, so a star that varies counts for little.</summary>
        public (double X, double Y) Slopes(int index, double spread)
        {
            var ridge = squares[index] / (count * spread * spread);
            var determinant = ((xx + ridge) * (yy + ridge)) - (xy * xy);
            return determinant > 0 && double.IsFinite(determinant)
                ? ((((yy + ridge) * withX[index]) - (xy * withY[index])) / determinant, (((xx + ridge) * withY[index]) - (xy * withX[index])) / determinant)
                : default;
        }
    }
}
