using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Fields;

/// <summary>
/// One window of the stacked image as a Gaussian process. Its mean has every star at its prior's flux and position. Its covariance C
/// holds all that may differ from that: those fluxes and positions, the sky's plane, unresolved stars, and each pixel's own error.
/// So one factorisation, whose cost does not grow with the number of stars, measures any of them with all the others free.
/// An instance serves one window after another.
/// </summary>
internal sealed class PatchModel(StampShape shape)
{
    // A pattern whose variance is under this share of the confusion's is left to the confusion.
    private const double LeastVarianceShare = 0.03;

    // In pixels.
    private const double DifferenceStep = 0.05;

    // Patterns are multiplied out this many at a time.
    private const int Block = 32;

    // Stands for the infinite variance of a pixel that is left out.
    private const double LeftOut = 1e30;

    private readonly RowMatrix covariance = new(shape.PixelCount, shape.PixelCount);
    private readonly InverseFactor factor = new(shape.PixelCount);
    private readonly RowMatrix patterns = new(Block, shape.PixelCount);
    private readonly RowMatrix work = new(7, shape.PixelCount);
    private readonly RowMatrix sky = new(3, shape.PixelCount);
    private readonly double[] skyWidths = new double[3];
    private StackedImage image = null!;
    private FieldCalibration calibration = null!;
    private double leastVariance;
    private int waiting;

    public StampWindow Window { get; private set; }

    /// <summary>r: the image less the mean.</summary>
    public Span<double> Residual => work[0];

    /// <summary>C⁻¹r. Its product with a pattern, times that pattern's prior variance, is how much of the pattern the image holds.</summary>
    public Span<double> Pull => work[1];

    /// <summary>The stars' light as their magnitudes have it.</summary>
    public Span<double> ListedLight => work[6];

    private Span<double> Shares => work[2];

    private Span<double> Spare => work[3];

    /// <summary>The stars' light at their present fluxes.</summary>
    private Span<double> Starlight => work[4];

    private Span<double> WingVariances => work[5];

    /// <summary>False if C cannot be factored.</summary>
    public bool TrySetUp(Patch patch, FieldImage field, SourceGrid sources, FieldCalibration current, UnresolvedStars unresolved)
    {
        (Window, calibration) = (patch.Window, current);
        image = field.Cut(Window, calibration.Prf.At(patch.Centre), patch.Centre);
        leastVariance = LeastVarianceShare * calibration.Confusion * calibration.Confusion * unresolved.Variance;
        covariance.Clear();
        work.Clear();
        unresolved.AddCovariance(shape, calibration.Confusion, covariance);
        foreach (var index in sources.Lighting(Window))
        {
            AddStar(sources[index]);
        }

        Elementwise.AddScaled(ListedLight, -1, Residual);
        AddSky();
        Flush();
        AddPixels();
        if (!factor.TryFactor(covariance, shape.PixelCount))
        {
            return false;
        }

        factor.Solve(Residual, Pull);
        return true;
    }

    /// <summary>Turns the image in each column into numbers that would be independent, with unit variance, if it were the residual.</summary>
    public void Whiten(RowMatrix columns, RowMatrix white) => factor.Whiten(columns, white);

    /// <summary>The flux that a new star at a place of the field would be given, and its error; infinite if its light misses the pixels.</summary>
    public (double Flux, double Error) Excess(StampPosition place)
    {
        factor.Whiten(Draw(place, Shares), Spare);
        var information = Elementwise.Dot(Spare, Spare);
        return information > 1 / Math.Sqrt(LeftOut) ? (Elementwise.Dot(Shares, Pull) / information, 1 / Math.Sqrt(information)) : (0, double.PositiveInfinity);
    }

    /// <summary>The place near another where a new star explains the most.</summary>
    public StampPosition Locate(StampPosition start) => PointSourceFit.Locate(start, White(Residual), place => White(Draw(place, Shares))).Position;

    /// <summary>How far one pixel is from what all the others predict, in standard deviations.</summary>
    public double PixelSignificance(int pixel) => Pull[pixel] / Math.Sqrt(factor.InverseDiagonal(pixel));

    /// <summary>A star with its position, and its flux by the pixels, as this window has them.</summary>
    public FieldSource Measure(FieldSource star)
    {
        var (mean, width) = star.FluxPrior(calibration);
        var (place, spread) = star.PositionPrior(calibration);
        var (excess, error) = Excess(star.Position);
        var own = Matters(Shares, width) ? width : 0;
        if (MayMove(star, Shares, spread))
        {
            var scale = spread * spread * star.Flux;
            var (dx, dy) = (scale * Elementwise.Dot(Slope(star.Position, 0, Spare), Pull), scale * Elementwise.Dot(Slope(star.Position, 1, Spare), Pull));

            // The expansion in position holds for no more than a step.
            var share = Math.Min(FieldConstants.UnlistedStep / place.Offset(dx, dy).DistanceTo(star.Position), 1);
            place = new(double.Lerp(star.Position.X, place.X + dx, share), double.Lerp(star.Position.Y, place.Y + dy, share));
        }

        // The error of the excess holds the star's own prior, which is taken out again.
        var variance = Math.Max((error * error) - (own * own), 1e-12 * error * error);
        return star with { Position = place, PixelFlux = mean + excess, PixelError = Math.Sqrt(variance) };
    }

    /// <summary>The sky at a place of the field, without the straps, in e-/s a pixel.</summary>
    public Func<StampPosition, double> Sky()
    {
        Span<double> terms = stackalloc double[sky.Rows];
        sky.Project(Pull, terms);
        var plane = new SkyPlane(image.DarkLevel + (terms[0] * Square(skyWidths[0])), terms[1] * Square(skyWidths[1]), terms[2] * Square(skyWidths[2]));
        var centre = Window.ToStamp(image.Centre);
        return place => plane.Level + (plane.SlopeX * (place.X - centre.X)) + (plane.SlopeY * (place.Y - centre.Y));
    }

    /// <summary>Writes the shares of a star at a place of the field to a padded image.</summary>
    public Span<double> Draw(StampPosition place, Span<double> shares)
    {
        image.Prf.Render(shape, Window.FromStamp(place), shares[..shape.PixelCount]);
        return shares;
    }

    /// <summary>The same for their derivative by x (axis 0) or y.</summary>
    public Span<double> Slope(StampPosition place, int axis, Span<double> slope)
    {
        Span<double> behind = stackalloc double[slope.Length];
        var (dx, dy) = axis == 0 ? (DifferenceStep, 0.0) : (0.0, DifferenceStep);
        Draw(place.Offset(dx, dy), slope);
        Draw(place.Offset(-dx, -dy), behind);
        for (var pixel = 0; pixel < shape.PixelCount; pixel++)
        {
            // A table's edge is a step, not a slope.
            slope[pixel] = slope[pixel] != 0 && behind[pixel] != 0 ? (slope[pixel] - behind[pixel]) / (2 * DifferenceStep) : 0;
        }

        return slope;
    }

    private static double Square(double value) => value * value;

    private double[] White(ReadOnlySpan<double> pattern)
    {
        var white = new double[pattern.Length];
        factor.Whiten(pattern, white);
        return white;
    }

    private bool Matters(ReadOnlySpan<double> pattern, double width) => width * width * Elementwise.Dot(pattern, pattern) > leastVariance;

    // A PRF's slope is about as large as the PRF itself, for each pixel of shift.
    private bool MayMove(FieldSource star, ReadOnlySpan<double> shares, double spread) => Matters(shares, spread * star.Flux);

    private void AddStar(FieldSource star)
    {
        var (mean, width) = star.FluxPrior(calibration);
        var (place, spread) = star.PositionPrior(calibration);
        Draw(star.Position, Shares);
        Elementwise.AddScaled(Shares, mean, ListedLight);
        Elementwise.AddScaled(Shares, star.Flux, Starlight);
        if (Matters(Shares, width))
        {
            AddPattern(Shares, width);
        }

        for (var axis = 0; axis < 2 && MayMove(star, Shares, spread); axis++)
        {
            AddPattern(Slope(star.Position, axis, Spare), spread * star.Flux);
            Elementwise.AddScaled(Spare, -star.Flux * (axis == 0 ? place.X - star.Position.X : place.Y - star.Position.Y), Residual);
        }

        var wings = Square(FieldConstants.WingAllowance * star.Flux);
        for (var pixel = 0; wings > leastVariance && pixel < shape.PixelCount; pixel++)
        {
            WingVariances[pixel] += Shares[pixel] != 0 ? wings : 0;
        }
    }

    private void AddSky()
    {
        // In e-/s a pixel. The level and its slopes are as good as free, whether or not the sky has been taken off.
        var level = image.SkyScale;
        (skyWidths[0], skyWidths[1], skyWidths[2]) = (level, 0.01 * level, 0.01 * level);
        image.SkyTemplates(sky);
        for (var term = 0; term < sky.Rows; term++)
        {
            AddPattern(sky[term], skyWidths[term]);
        }

        Elementwise.AddScaled(sky[0], -image.DarkLevel, Residual);
    }

    private void AddPixels()
    {
        var rates = image.Rates.Span;
        var flat = Square(FieldConstants.SkyAllowance * skyWidths[0]);
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            var row = covariance[pixel];
            for (var below = pixel; below < rates.Length; below += shape.Width)
            {
                row[below] += flat;
            }

            // The light that is seen may be a star's that the model lacks, and the light of the model a star's that is not there.
            var light = Math.Max(rates[pixel] - image.DarkLevel, Starlight[pixel]);
            var variance = (image.Noise.RateVariance(rates[pixel]) / image.Frames) + flat + WingVariances[pixel] + Square(calibration.Allowance * light);
            row[pixel] += double.IsFinite(rates[pixel]) ? variance : LeftOut;
            Residual[pixel] = double.IsFinite(rates[pixel]) ? rates[pixel] + Residual[pixel] : 0;
        }
    }

    private void AddPattern(ReadOnlySpan<double> pattern, double width)
    {
        Elementwise.Scale(pattern, width, patterns[waiting++]);
        if (waiting == Block)
        {
            Flush();
        }
    }

    private void Flush()
    {
        patterns.AddOuterProducts(waiting, covariance);
        waiting = 0;
    }
}
