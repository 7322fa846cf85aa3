using Photometry.Core.Algebra;
using Photometry.Core.Imaging;
using Photometry.Core.Simd;

namespace Photometry.Core.DifferenceImaging;

/// <summary>
/// Amends the templates of the two shifts by what the pointing's jitter shows. One image cannot say how a wrong PRF
/// changes within a pixel, but frames that shake do. Only changes from one cadence to the next few are used, where no star
/// keeps step with the pointing, and a prior keeps the amendment as small as a PRF's error can be.
/// </summary>
/// <param name="scene">The templates to amend.</param>
/// <param name="pixels">Where frames are loaded.</param>
/// <param name="stillWeights">Each pixel's inverse variance in a cadence like the still image. Padded.</param>
/// <param name="starlight">The stars' light in each pixel, with a floor for the stars that were not fitted, in e-/s.</param>
internal sealed class JitterLesson<T>(SceneTemplates scene, FramePixels<T> pixels, double[] stillWeights, double[] starlight)
    where T : struct, ILanes<T>
{
    private const int SampleSize = 1024;

    // In pixels. On real frames a smaller shake is as much blur as shift, and teaches nothing of use.
    private const double LeastJitter = 0.005;

    // The priors' spreads, as shares of the light for each pixel of shift: of one pixel's template, and of a star's flux.
    private const double PixelSpread = 0.1;
    private const double FluxSpread = 0.03;

    /// <summary>False if the jitter is too small, or is lost in the noise of its own measurement.</summary>
    public bool TryAmend(FrameSeries series, Guide guide, Habits habits)
    {
        if (habits.ShiftVariance < LeastJitter * LeastJitter)
        {
            return false;
        }

        var (fit, weights) = (new LinearFit(scene), new double[stillWeights.Length]);
        Elementwise.Multiply(stillWeights, habits.Trust.Span, weights);
        if (!fit.SetUp(scene.Still.Span, weights, habits.Precisions.Span)
            || (fit.Unshrinking[Term.ShiftX] is 0 or > 2 && fit.Unshrinking[Term.ShiftY] is 0 or > 2))
        {
            return false;
        }

        var (ofPixels, ofTerms) = (new Regression(weights.Length), new Regression(scene.Still.Length));
        var (changes, work) = (new double[scene.Still.Length], new double[weights.Length]);
        var (fluxNoise, targetLight) = (Math.Sqrt(fit.Covariance[Term.Flux][Term.Flux]), LightUnder(fit.Templates[Term.Flux], work));
        foreach (var frame in RowSample.Indices(series.Count, SampleSize))
        {
            var lacksPixels = pixels.Load(series, frame, guide, habits.Trust.Span);
            Elementwise.Multiply(pixels.Change, weights, work);
            fit.Responses.Project(work, changes.AsSpan(0, scene.Count));
            fit.Templates.Accumulate(changes.AsSpan(0, scene.Count), pixels.Model);
            Elementwise.AddScaled(pixels.Model, -1, pixels.Change);
            Elementwise.Multiply(pixels.Change, pixels.Change, work);
            Elementwise.Multiply(work, weights, work);

            // An eclipse's edges would drown what the other frames have to teach.
            var eventful = Math.Abs(changes[Term.Flux]) > (5 * fluxNoise) + (10 * FluxSpread * targetLight * double.Hypot(changes[Term.ShiftX], changes[Term.ShiftY]));
            if (!lacksPixels && !eventful && !Elementwise.AnyAbove(work, Outliers.LeastPixelTension))
            {
                ofPixels.Add(pixels.Change, changes[Term.ShiftX], changes[Term.ShiftY]);
                ofTerms.Add(changes, changes[Term.ShiftX], changes[Term.ShiftY]);
            }
        }

        var amendments = scene.Amendments;
        for (var pixel = 0; pixel < scene.Pixels; pixel++)
        {
            (amendments[0][pixel], amendments[1][pixel]) = ofPixels.Slopes(pixel, PixelSpread * starlight[pixel]);
        }

        for (var slot = 0; slot < scene.Stars.Count; slot++)
        {
            var term = SceneTemplates.TermOf(slot);
            var (x, y) = ofTerms.Slopes(term, FluxSpread * LightUnder(fit.Templates[term], work));
            Elementwise.AddScaled(fit.Templates[term], x, amendments[0]);
            Elementwise.AddScaled(fit.Templates[term], y, amendments[1]);
        }

        return true;
    }

    /// <summary>All the starlight under a star's profile, as the flux of one star there.</summary>
    private double LightUnder(ReadOnlySpan<double> shares, double[] work)
    {
        Elementwise.Multiply(shares, starlight, work);
        var light = Elementwise.Sum(work);
        Elementwise.Multiply(shares, shares, work);
        return light / Elementwise.Sum(work);
    }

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
            (xx, xy, yy, count) = (xx + (x * x), xy + (x * y), yy + (y * y), count + 1);
        }

        /// <summary>One series' slopes, under a prior about zero. Its whole variance is taken for noise, so a star that varies teaches little.</summary>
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
