using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>Takes one target from pixels to a result. It does no I/O, and the result holds no reference to the pixel cube.</summary>
internal static class TargetPipeline
{
    /// <exception cref="Ingest.Problems.InputException">The file cannot be measured, or lacks what the settings ask for.</exception>
    public static TargetResult Process(TargetInputs inputs, PipelineSettings settings)
    {
        var file = inputs.File;
        var warnings = new List<Warning>(file.Warnings);

        var selection = CadenceSelector.Select(file, settings.QualityMask);

        var ((input, fit, aperture, prf, flags), corrected, _) = warnings.Collect(CheckedPhotometry.Measure(inputs, settings, selection));
        var timeline = input.Timeline;

        var differences = warnings.Collect(TransitLocator.Run(input, fit, flags));

        var detrender = new Detrender(timeline, settings.Detrend);
        var (flat, trendFlags) = warnings.Collect(Flattening.Run(detrender, fit.Curve, corrected, aperture));
        flags = RowFlags.Union(flags, trendFlags);

        var figures = CurveSummary.Of(fit.Curve, timeline);
        var response = TargetResponse.Of(file, settings, fit, flat, figures.Flux);
        var ours = response.OurCurves(fit.Curve, aperture, settings.Correct ? corrected : null, flat);

        var (comparison, curves) = inputs.Reference is { } reference
            ? warnings.Collect(ReferenceMatcher.Compare(reference, new(file, timeline, reference, settings.QualityMask), timeline, detrender, ours, response))
            : (null, ours);
        var scatter = warnings.Collect(ScatterTable.Measure(timeline, curves, detrender.InTransit, settings.Windows));

        return new()
        {
            Provenance = inputs.Provenance with { Prf = prf },
            Settings = settings,
            Product = file.Product,
            Identity = file.Identity,
            Shape = file.Cube.Shape,
            Origin = file.Origin,
            Noise = file.Noise,
            CadenceDays = file.CadenceDays,
            Time = file.Time,
            TimeFrame = file.TimeFrame,
            TimeStar = file.TimeStar,
            HasTimeStar = file.HasTimeStar,
            TimeCorrection = file.TimeCorrection,
            CadenceNumber = file.CadenceNumber,
            Quality = file.Quality,
            Flags = flags,
            Counts = selection.Counts,
            Fit = fit,
            StarCoordinates = Coordinates(file, fit),
            DifferenceImages = differences,
            Aperture = aperture,
            Corrected = corrected,
            Flat = flat,
            Comparison = comparison,
            Scatter = scatter,
            Figures = figures,
            Warnings = warnings,
        };
    }

    private static List<SkyPosition> Coordinates(PixelFile file, TargetFit fit)
    {
        var coordinates = new List<SkyPosition>();
        for (var i = 0; file.Projection is not null && i < fit.Stars.Count; i++)
        {
            coordinates.Add(file.Projection.ToSky(fit.Stars[i].Position));
        }

        return coordinates;
    }
}
