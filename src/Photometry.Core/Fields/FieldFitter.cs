using System.Collections.Concurrent;
using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Statistics;

namespace Photometry.Core.Fields;

/// <summary>
/// Fits a field's stacked image in rounds. Each calibrates the field, measures every star, and then adds those that the catalogue lacks.
/// The patches of a round are independent and are summed in a fixed order, so the number of threads changes nothing.
/// </summary>
internal sealed class FieldFitter
{
    // The share of its starlight by which a pixel may be wrong in each round. It narrows as the model improves, so that no
    // error of the WCS or the PRF is taken for a star, and no star that is yet to be found bends the calibration.
    private static readonly double[] Allowances = [0.3, 0.1, 0.04, FieldConstants.Allowance];

    // More rounds follow while one finds a star, a wrong magnitude or a bad pixel for every so many pixels, as where the catalogue lacks most stars.
    private const int PixelsPerFinding = 150;
    private const int MostRounds = 9;

    // In pixels. Patches without margins calibrate the field, so that no pixel counts twice.
    private const int CalibrationSide = 13;

    // So many of them are summed by one thread.
    private const int GroupSize = 4;

    // In e-/s: a star of magnitude 20.
    private const double LeastConfusion = 1.5;

    private readonly ParallelOptions parallel;
    private readonly Patch[] patches;
    private readonly Patch[][] calibrationGroups;
    private readonly ConcurrentBag<PatchModel> models = [];
    private readonly ConcurrentBag<Calibrator> calibrators = [];
    private FieldImage image;
    private SourceGrid sources;
    private FieldCalibration calibration;
    private UnresolvedStars unresolved;

    private FieldFitter(FieldImage image, IReadOnlyList<KnownStar> listed, FieldPrf prf, ParallelOptions parallel)
    {
        this.image = image;
        this.parallel = parallel;
        patches = Array.FindAll(Patch.Cover(image.Shape, FieldConstants.CoreSide, FieldConstants.Margin), patch => patch.Sees(image));
        calibrationGroups = [.. Patch.Cover(image.Shape, CalibrationSide, 0).Where(patch => patch.Sees(image)).Chunk(GroupSize)];
        sources = new(image.Shape, [.. listed.Select(star => new FieldSource(star.Position, star.Flux ?? 0, star))]);
        unresolved = new(prf.At(image.Shape.Centre));

        // The darker pixels' spread is a first guess at the confusion.
        var spread = Robust.Quantile(image.Rates.Span, 0.3) - MedianImage.DarkLevel(image.Rates.Span);
        calibration = new(image.Shape.Centre, prf) { Confusion = Math.Max(spread / Math.Sqrt(unresolved.Variance), LeastConfusion) };
    }

    /// <param name="image">The stacked image.</param>
    /// <param name="listed">The catalogue's stars on and around it. They are the scene's first, in the same order.</param>
    /// <param name="prf">The PRF as given.</param>
    /// <param name="prfErrorSize">How wrong that usually is, in the units of <see cref="PrfError"/>.</param>
    /// <param name="parallel">The threads to use.</param>
    public static FieldScene Fit(FieldImage image, IReadOnlyList<KnownStar> listed, FieldPrf prf, double prfErrorSize, ParallelOptions parallel)
    {
        var fitter = new FieldFitter(image, listed, prf, parallel);
        fitter.calibration = fitter.calibration with { PrfErrorSize = prfErrorSize };
        for (var (round, settled) = (0, false); round < MostRounds && !settled; round++)
        {
            fitter.calibration = fitter.calibration with { Allowance = Allowances[Math.Min(round, Allowances.Length - 1)] };
            fitter.Calibrate(prfErrorSize);
            settled = fitter.Revise(fitter.Survey(null)) && round >= Allowances.Length - 1;
        }

        var faint = new double[fitter.patches.Length][];
        var surveys = fitter.Survey(faint);
        var motion = FieldMotion.Of(image.Shape, fitter.sources, fitter.calibration.Prf, fitter.patches, faint);
        return new(image, fitter.image, fitter.sources, fitter.calibration, SkyImage(image.Shape, surveys), motion);
    }

    private static double[] SkyImage(StampShape field, List<PatchSurvey> surveys)
    {
        var sky = new double[field.PixelCount];
        Array.Fill(sky, double.NaN);
        foreach (var survey in surveys)
        {
            var core = survey.Patch.Core;
            for (var pixel = 0; pixel < core.Shape.PixelCount; pixel++)
            {
                var place = core.ToStamp(core.Shape.PositionOf(pixel));
                sky[field.IndexOf(place)] = survey.Sky(place);
            }
        }

        return sky;
    }

    private void Calibrate(double prfErrorSize)
    {
        var parts = new RowMatrix[calibrationGroups.Length];
        Parallel.For(0, parts.Length, parallel, group =>
        {
            var shape = calibrationGroups[group][0].Window.Shape;
            var (model, fit) = calibrators.TryTake(out var free) ? free : free = new(new(shape), new(shape));
            parts[group] = CalibrationFit.NewSums();
            foreach (var patch in calibrationGroups[group].Where(patch => model.TrySetUp(patch, image, sources, calibration, unresolved)))
            {
                fit.Add(model, sources, calibration, parts[group]);
            }

            calibrators.Add(free);
        });

        var sums = CalibrationFit.NewSums();
        Array.ForEach(parts, part => CalibrationFit.Add(part, sums));
        var before = calibration;
        calibration = CalibrationFit.Solve(sums, before, prfErrorSize);
        unresolved = new(calibration.Prf.At(calibration.Centre));
        sources = new(image.Shape, [.. sources.All.Select(star => star.Listed is { } listed ? Moved(star, listed.Position) : star)]);

        FieldSource Moved(FieldSource star, StampPosition nominal)
        {
            var (from, to) = (before.Place(nominal), calibration.Place(nominal));
            return star with { Position = star.Position.Offset(to.X - from.X, to.Y - from.Y) };
        }
    }

    /// <summary>Measures every star.</summary>
    /// <param name="faint">If not null, takes each patch's <see cref="PatchSurvey.UnresolvedFluxes"/>.</param>
    private List<PatchSurvey> Survey(double[][]? faint)
    {
        var found = new PatchSurvey?[patches.Length];
        Parallel.For(0, patches.Length, parallel, i =>
        {
            var model = models.TryTake(out var free) ? free : new(patches[i].Window.Shape);
            if (model.TrySetUp(patches[i], image, sources, calibration, unresolved))
            {
                found[i] = PatchSurvey.Of(patches[i], model, image, sources);
                faint?[i] = PatchSurvey.UnresolvedFluxes(patches[i], model, calibration.Confusion);
            }

            models.Add(model);
        });

        List<PatchSurvey> surveys = [.. found.OfType<PatchSurvey>()];
        FieldSource[] stars = [.. sources.All];
        foreach (var survey in surveys)
        {
            foreach (var (index, star) in survey.Stars)
            {
                stars[index] = star.Weighed(calibration);
            }
        }

        sources = new(image.Shape, stars);
        return surveys;
    }

    /// <summary>Sets the confusion and the magnitudes' scatter, and changes which stars, magnitudes and pixels count. True if few changed.</summary>
    private bool Revise(List<PatchSurvey> surveys)
    {
        List<double> significances = [];
        List<Discrepancy> discrepancies = [];
        foreach (var survey in surveys)
        {
            significances.AddRange(survey.Significances);
            discrepancies.AddRange(survey.Discrepancies);
        }

        var spread = Robust.SigmaPerMad * Robust.Median([.. significances.ConvertAll(Math.Abs)]);
        var judged = SourceRevision.Judged(sources, calibration);
        calibration = calibration with
        {
            Confusion = double.MaxNumber(calibration.Confusion * spread, LeastConfusion),
            MagnitudeSpread = MagnitudeScatter.Of(judged, calibration),
        };
        var doubted = judged.Where((star, i) => (star.Doubt > 0.5) != (sources[i].Doubt > 0.5)).Count();
        sources = new(image.Shape, Array.ConvertAll(judged, star => star.Weighed(calibration)));

        var strongest = SourceRevision.Strongest(image.Shape, discrepancies);
        var added = strongest.FindAll(one => one.Flux is not null && SourceRevision.IsNew(sources, one));
        var bad = strongest.FindAll(one => one.Flux is null).ConvertAll(one => image.Shape.IndexOf(one.Position));
        sources = new(image.Shape, [.. SourceRevision.Kept(sources), .. added.Select(one => new FieldSource(one.Position, one.Flux!.Value))]);
        image = image.Without(bad);
        return PixelsPerFinding * (added.Count + bad.Count + doubted) < significances.Count;
    }

    private sealed record Calibrator(PatchModel Model, CalibrationFit Fit);
}
