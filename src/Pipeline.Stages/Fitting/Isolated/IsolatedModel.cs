using Photometry.Core.Algebra;
using Photometry.Core.Centroiding;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;
using Photometry.Core.Statistics;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting.Isolated;

/// <summary>The paper's model: one star on a flat sky, fitted to every pixel of each cadence on its own.</summary>
internal static class IsolatedModel
{
    // In pixels. A TESS WCS is seldom wrong by half of this.
    private const double NotableOffset = 0.5;

    // A real star alone on its stamp stays well below this.
    private const double NotableMisfit = 0.3;

    public static Warned<TargetFit> Fit(FitInput input)
    {
        var warnings = new List<Warning>();
        if (input.Catalog is not null || input.Settings.Neighbours)
        {
            warnings.Add(WarningCode.OptionUnused.Because("The isolated model has no neighbours, so --catalog and --neighbours do nothing. Use --model scene for them."));
        }

        var image = input.UsableImage();
        var star = input.Settings.Position == PositionMode.Fit ? warnings.Collect(Locate(image, input.Prf)) : null;
        var position = star?.Position ?? image.Expected;
        var shares = new double[image.Shape.PixelCount];
        input.Prf.Render(image.Shape, position, shares);

        var fitter = new FrameFitter(image, input.Settings.Estimator);
        var curve = new CurveBuilder(input.Timeline);
        if (star is not null && new MotionTracker(image, input.Prf, star) is { CanFollow: true } tracker)
        {
            FitMoving(input, tracker, position, fitter, curve);
        }
        else
        {
            FitStill(input, shares, position, fitter, curve);
        }

        var (flux, bound, sky) = fitter.Fit(image.Rates.Span, shares);
        var misfit = image.Misfit(position, shares, flux, sky);
        if (misfit > NotableMisfit && Math.Abs(flux) > 10 * bound)
        {
            warnings.Add(WarningCode.PoorFit.Because("One star on a flat sky describes this stamp poorly, so the mean flux and the depth of any dip may be wrong. Use --model scene, which fits the neighbours."));
        }

        if (input.HeaderMagnitude is { } magnitude)
        {
            // With no neighbours in the model, the light that it cannot describe is the measure of the mean flux's error.
            var error = double.Hypot(bound, double.IsFinite(misfit) ? misfit * flux / 2 : 0);
            warnings.Collect(MeanFlux.Disagreement(flux, error, magnitude, MeanFluxSource.Header));
        }

        var fit = new TargetFit
        {
            Curve = curve.Build(),
            Stars = [new("target", position, flux, double.NaN)],
            MedianImage = input.MedianImage,
            ModelImage = Array.ConvertAll(shares, share => sky + (flux * share)),
            TargetShares = shares,
            Diagnostics = new() { ImageMisfit = double.IsFinite(misfit) ? misfit : double.NaN, NoiseBound = bound },
        };
        return new(fit, warnings);
    }

    private static Warned<StarProfile?> Locate(StarImage image, IPixelResponse prf)
    {
        var star = StarLocator.Locate(image, prf);
        if (star is null)
        {
            return new(null, WarningCode.TargetPosition.Because("No star is detected apart from its neighbours at the target's position, so the position was not fitted, and is the header's."));
        }

        if (star.Position.DistanceTo(image.Expected) is > NotableOffset and var offset)
        {
            return new(star, WarningCode.TargetPosition.Because(Invariant($"The star was found {offset:F2} pixels from where the header puts the target. If it is another star, use --position header.")));
        }

        return star;
    }

    private static void FitStill(FitInput input, double[] shares, StampPosition position, FrameFitter fitter, CurveBuilder curve)
    {
        var padded = SingleMatrix.Rounded(shares);
        foreach (var row in input.Selection.Rows.Span)
        {
            if (fitter.Fit(input.File.Cube, row, padded, curve))
            {
                (curve.X[row], curve.Y[row]) = (position.X, position.Y);
            }
        }
    }

    private static void FitMoving(FitInput input, MotionTracker tracker, StampPosition mean, FrameFitter fitter, CurveBuilder curve)
    {
        var timeline = input.Timeline;
        var cube = input.File.Cube;
        var n = timeline.Rows.Length;
        var rows = timeline.Rows.Span;
        using var scratch = new Scratch<double>(4 * n);
        var track = new Track(scratch.Span[..n], scratch.Span.Slice(n, n), scratch.Span.Slice(2 * n, n), scratch.Span[(3 * n)..]);
        tracker.Follow(cube, rows, timeline.Days.Span, timeline.CadenceDays, track);

        var grid = new PrfGrid(input.Prf, cube.Shape, mean);
        var shares = new SingleMatrix(1, cube.Shape.PixelCount)[0];
        for (var i = 0; i < n; i++)
        {
            var row = rows[i];
            grid.Render(track.X[i], track.Y[i], shares);
            if (fitter.Fit(cube, row, shares, curve))
            {
                curve.X[row] = mean.X + track.X[i];
                curve.XError[row] = track.XError[i];
                curve.Y[row] = mean.Y + track.Y[i];
                curve.YError[row] = track.YError[i];
            }
        }
    }
}
