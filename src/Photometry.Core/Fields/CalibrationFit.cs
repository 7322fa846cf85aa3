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
    private const double LeastContrast = 20;

    // The share of the flux by which the correction may change the PRF's sum.
    private const double SumError = 1e-4;

    private static readonly double[] AddsLight = LightOfShapes();

    // A row for each pixel, with a column for each term and then the residual.
    private readonly RowMatrix design = new(shape.PixelCount, Count + 1);
    private readonly RowMatrix white = new(shape.PixelCount, Count + 1);

    // The image of each of the WCS's terms.
    private readonly RowMatrix images = new(2 * WcsTerms, shape.PixelCount);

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
        for (var term = 0; term < Count; term++)
        {
            var precision = Math.Pow(PriorWidth(term, current, prfErrorSize), -2);
            side[term] = sums[term][Count] - (precision * current.Terms[term]);
            sums[term][term] += precision;

            // A PRF sums to 1, so its error adds no light. That fixes the scale of the fluxes.
            for (var other = term; other < PrfError.Count; other++)
            {
                sums[term][other] += AddsLight[term] * AddsLight[other] / (SumError * SumError);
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
        images.Clear();
        Span<double> powers = stackalloc double[WcsTerms], image = stackalloc double[images.Stride];
        foreach (var index in sources.Lighting(model.Window))
        {
            var star = sources[index];
            if (star.Flux < LeastContrast * calibration.Confusion)
            {
                continue;
            }

            PrfError.AddShapes(shape, model.Window.FromStamp(star.Position), star.Flux, design);
            for (var axis = 0; axis < 2 && star.Listed is not null; axis++)
            {
                calibration.Powers(star.Listed.Position, powers);
                model.Slope(star.Position, axis, image);
                for (var power = 0; power < WcsTerms; power++)
                {
                    Elementwise.AddScaled(image, star.Flux * powers[power], images[(axis * WcsTerms) + power]);
                }
            }
        }

        for (var pixel = 0; pixel < shape.PixelCount; pixel++)
        {
            var row = design[pixel];
            (row[ZeroPoint], row[Count]) = (model.ListedLight[pixel], model.Residual[pixel]);
            for (var term = 0; term < images.Rows; term++)
            {
                row[FirstX + term] = images[term][pixel];
            }
        }

        model.Whiten(design, white);
        white.AddOuterProducts(white.Rows, sums);
    }

    /// <summary>The offset's width grows with the offset, as for Student's t, and starts as wide as the model is rough.</summary>
    private static double PriorWidth(int term, FieldCalibration current, double prfErrorSize) => term switch
    {
        < FirstX => prfErrorSize,
        FirstX or FirstY => Math.Max(double.Hypot(FieldConstants.UsualOffset, current.Place(current.Centre).DistanceTo(current.Centre) / 2), current.Allowance),
        < ZeroPoint => FieldConstants.UsualDistortion,
        _ => double.Hypot(FieldConstants.ZeroPointSpread, current.Terms[ZeroPoint] / 2),
    };

    /// <summary>The sum of each shape of the PRF's error over the pixels, averaged over the star's place in one.</summary>
    private static double[] LightOfShapes()
    {
        const int Phases = 4;
        var stamp = new StampShape(13, 13);
        var shapes = new RowMatrix(stamp.PixelCount, PrfError.Count);
        for (var phase = 0; phase < Phases * Phases; phase++)
        {
            PrfError.AddShapes(stamp, stamp.Centre.Offset((double)(phase % Phases) / Phases, (double)(phase / Phases) / Phases), 1.0 / (Phases * Phases), shapes);
        }

        double[] sums = new double[shapes.Stride], ones = new double[stamp.PixelCount];
        Array.Fill(ones, 1);
        shapes.Accumulate(ones, sums);
        return sums;
    }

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
