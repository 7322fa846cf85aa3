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

    // The PRF's usual error weighs as much as this many measured shapes. One star measures about ten, and its faint neighbours pass for an error.
    private const double UsualErrorWeight = 30;

    // The least size of that error that the fluxes' errors allow for: about a third of the way to a distant node of the mission's grid.
    private const double UntestedError = 0.4;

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

    /// <summary>The calibration after a step.</summary>
    /// <param name="sums">The normal equations of all the patches.</param>
    /// <param name="current">The calibration at which they were made.</param>
    /// <param name="usualPrfError">The size that the given PRF's error usually has, in the units of <see cref="PrfError"/>.</param>
    public static FieldCalibration Solve(RowMatrix sums, FieldCalibration current, double usualPrfError)
    {
        var size = current.PrfErrorSize;
        var factor = new InverseFactor(Count);
        if (!TryFactor(sums, current, size, factor))
        {
            return current;
        }

        double[] side = new double[RowMatrix.Padded(Count)], step = new double[side.Length], terms = [.. current.Terms];
        for (var term = 0; term < Count; term++)
        {
            side[term] = sums[term][Count] - (terms[term] / Math.Pow(PriorWidth(term, current, size), 2));
        }

        factor.Solve(side, step);
        Elementwise.AddScaled(step.AsSpan(0, Count), 1, terms);

        // The size that the evidence favours (MacKay 1992), with the usual one as so many more measured shapes.
        double squares = UsualErrorWeight * usualPrfError * usualPrfError, measured = UsualErrorWeight;
        for (var term = 0; term < PrfError.Count; term++)
        {
            squares += terms[term] * terms[term];
            measured += 1 - (factor.InverseDiagonal(term) / (size * size));
        }

        var next = current with { Terms = terms, Prf = current.Prf.Corrected(terms), PrfErrorSize = Math.Sqrt(squares / measured) };
        if (!TryFactor(sums, current, Math.Max(size, UntestedError), factor))
        {
            return next;
        }

        factor.Whiten(FluxSensitivity(next.Prf.At(current.Centre)), step);
        return next with { FluxRatioError = Math.Sqrt(factor.InverseDiagonal(ZeroPoint)), PrfFluxError = Math.Sqrt(Elementwise.Dot(step, step)) };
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

    /// <summary>Factors the normal matrix with its priors.</summary>
    private static bool TryFactor(RowMatrix sums, FieldCalibration current, double prfErrorSize, InverseFactor factor)
    {
        var normal = NewSums();
        sums.CopyTo(normal);
        for (var term = 0; term < Count; term++)
        {
            normal[term][term] += Math.Pow(PriorWidth(term, current, prfErrorSize), -2);
        }

        // A PRF sums to 1, so its error adds no light. That fixes the scale of the fluxes.
        for (var term = 0; term < PrfError.Count; term++)
        {
            Elementwise.AddScaled(AddsLight, AddsLight[term] / (SumError * SumError), normal[term][..AddsLight.Length]);
        }

        return factor.TryFactor(normal, Count);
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
            var star = stamp.Centre.Offset((double)(phase % Phases) / Phases, (double)(phase / Phases) / Phases);
            PrfError.AddShapes(stamp, star, 1.0 / (Phases * Phases), shapes);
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
