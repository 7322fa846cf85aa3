using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using static Photometry.Core.Fields.FieldCalibration;

namespace Photometry.Core.Fields;

/// <summary>
/// One Gauss-Newton step for what all the stars share: the PRF's error, the WCS's and the zero point. It is generalised least squares
/// with each <see cref="PatchModel"/>'s covariance, so every star's own flux and position are integrated out.
/// </summary>
internal sealed class CalibrationFit(StampShape shape)
{
    // A star of less than this many times the confusion says nothing of the PRF or the WCS that the brighter ones do not.
    private const double LeastContrast = 5;

    // A row for each term, and then the residual.
    private readonly RowMatrix design = new(Count + 1, shape.PixelCount);
    private readonly RowMatrix white = new(Count + 1, shape.PixelCount);
    private readonly RowMatrix shapes = new(shape.PixelCount, PrfError.Count);
    private readonly RowMatrix product = NewSums();

    /// <summary>Room for the normal equations: an upper triangle, with the right-hand side in its last column.</summary>
    public static RowMatrix NewSums() => new(Count + 1, Count + 1);

    /// <summary>Adds one set of normal equations to another.</summary>
    public static void Add(RowMatrix part, RowMatrix sums)
    {
        for (var row = 0; row < Count; row++)
        {
            Elementwise.AddScaled(part[row], 1, sums[row]);
        }
    }

    /// <summary>The calibration after a step. The sums are used up.</summary>
    /// <param name="sums">The normal equations of all the patches.</param>
    /// <param name="current">The calibration at which they were made.</param>
    /// <param name="prfErrorSize">The width of the prior on the PRF's error, in the units of <see cref="PrfError"/>.</param>
    public static FieldCalibration Solve(RowMatrix sums, FieldCalibration current, double prfErrorSize)
    {
        double[] side = new double[RowMatrix.Padded(Count)], step = new double[side.Length];
        var addsLight = PrfError.FluxDirection.Span;
        for (var term = 0; term < Count; term++)
        {
            var precision = Math.Pow(PriorWidth(term, current, prfErrorSize), -2);
            side[term] = sums[term][Count] - (precision * current.Terms[term]);
            sums[term][term] += precision;

            // A PRF sums to 1, so its error is held at right angles to the direction that adds light.
            for (var other = term; other < PrfError.Count; other++)
            {
                sums[term][other] += 1e6 * addsLight[term] * addsLight[other];
            }
        }

        var factor = new InverseFactor(Count);
        if (!factor.TryFactor(sums, Count))
        {
            return current;
        }

        factor.Solve(side, step);
        var terms = (double[])current.Terms.Clone();
        Elementwise.AddScaled(step.AsSpan(0, Count), 1, terms);
        var prf = current.Prf.Corrected(terms);
        factor.Whiten(FluxSensitivity(prf.At(current.Centre)), step);
        return current with
        {
            Terms = terms,
            Prf = prf,
            FluxRatioError = Math.Sqrt(factor.InverseDiagonal(ZeroPoint)),
            PrfFluxError = Math.Sqrt(Elementwise.Dot(step, step)),
        };
    }

    /// <summary>Adds one window's normal equations to the sums.</summary>
    public void Add(PatchModel model, SourceGrid sources, FieldCalibration calibration, RowMatrix sums)
    {
        design.Clear();
        shapes.Clear();
        Span<double> powers = stackalloc double[WcsTerms], image = white[0];
        foreach (var index in sources.Lighting(model.Window))
        {
            var star = sources[index];
            Elementwise.AddScaled(model.Draw(star.Position, image), star.FluxPrior(calibration).Mean, design[ZeroPoint]);
            if (star.Flux < LeastContrast * calibration.Confusion)
            {
                continue;
            }

            PrfError.AddShapes(shape, model.Window.FromStamp(star.Position), star.Flux, shapes);
            for (var axis = 0; axis < 2 && star.Listed is not null; axis++)
            {
                calibration.Powers(star.Listed.Position, powers);
                model.Slope(star.Position, axis, image);
                for (var power = 0; power < WcsTerms; power++)
                {
                    Elementwise.AddScaled(image, star.Flux * powers[power], design[(axis == 0 ? FirstX : FirstY) + power]);
                }
            }
        }

        for (var term = 0; term < PrfError.Count; term++)
        {
            var row = design[term];
            for (var pixel = 0; pixel < shape.PixelCount; pixel++)
            {
                row[pixel] = shapes[pixel][term];
            }
        }

        model.Residual.CopyTo(design[Count]);
        for (var row = 0; row < design.Rows; row++)
        {
            model.Whiten(design[row], white[row]);
        }

        white.Gram(white.Rows, product);
        Add(product, sums);
    }

    /// <summary>The offset's width grows with the offset, as for Student's t, and starts as wide as the model is rough.</summary>
    private static double PriorWidth(int term, FieldCalibration current, double prfErrorSize) => term switch
    {
        < FirstX => prfErrorSize,
        FirstX or FirstY => Math.Max(double.Hypot(FieldConstants.UsualOffset, current.Place(current.Centre).DistanceTo(current.Centre) / 2), current.Allowance),
        < ZeroPoint => FieldConstants.UsualDistortion,
        _ => double.Hypot(FieldConstants.ZeroPointSpread, current.Terms[ZeroPoint] / 2),
    };

    /// <summary>By what share a lone star's fitted flux falls for a unit of each term, averaged over its place in a pixel.</summary>
    private static double[] FluxSensitivity(IPixelResponse prf)
    {
        var stamp = new StampShape(7, 7);
        double[] sensitivity = new double[RowMatrix.Padded(Count)], shares = new double[stamp.PixelCount];
        foreach (var phase in UnresolvedStars.Phases)
        {
            var star = stamp.Centre.Offset(phase.X, phase.Y);
            var errors = new RowMatrix(stamp.PixelCount, PrfError.Count);
            prf.Render(stamp, star, shares);
            PrfError.AddShapes(stamp, star, 1 / (UnresolvedStars.Phases.Length * Elementwise.Dot(shares, shares)), errors);
            errors.Accumulate(shares, sensitivity.AsSpan(0, errors.Stride));
        }

        return sensitivity;
    }
}
