using Photometry.Core.Imaging;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Isolated;
using Pipeline.Stages.PixelFiles;
using Pipeline.Stages.Results;
using Pipeline.Stages.Saturation;
using Pipeline.Stages.Scatter;
using Pipeline.Stages.Scenes;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Targets;

namespace Pipeline.Stages;

/// <summary>Takes one target from pixels to a result. It does no I/O, and the result holds no reference to the pixel cube.</summary>
internal static class TargetPipeline
{
    /// <exception cref="Problems.InputException">The file cannot be measured, or lacks what the settings ask for.</exception>
    public static TargetResult Process(TargetInputs inputs, PipelineSettings settings)
    {
        var file = inputs.File;
        var warnings = new List<string>(file.Warnings);

        var selection = CadenceSelector.Select(file, settings.QualityMask);
        Measurability.RequireCadences(file, selection.Counts);
        var flags = selection.Flags.ToArray();

        var median = MedianImage.Of(file.Cube, selection.Rows.Span);
        UnlitPixels.Drop(file, median, warnings);
        Measurability.RequirePixels(file, median);
        var saturation = SaturationMap.Of(file.Cube.Shape, median, file.Target);
        var (input, prf) = WithPrf(inputs, settings, selection, median, saturation, warnings);
        var timeline = input.Timeline;

        var (fit, bleedTrail) = saturation.TargetSaturated ? SaturatedStar.Measure(input, saturation.Trail) : (FitModel(input), null);
        Measurability.RequireFlux(file, fit.Curve);
        warnings.AddRange(fit.Warnings);
        var aperture = Baseline.Measure(input, fit.Stars[0].Position, bleedTrail);
        FitScreening.Flag(fit.Curve, aperture.Sky.Span, selection.Rows.Span, flags, warnings);
        SaturationScreening.Flag(input, fit, flags, warnings);

        var detrender = new Detrender(timeline, settings.Detrend);
        var flat = Flattening.Run(detrender, fit.Curve, aperture, flags, warnings);
        ScatterCurve[] ours = [new("joint", fit.Curve.Flux, flat.Flux), new("aperture", aperture.Flux, flat.ApertureFlux)];
        var (comparison, curves) = inputs.Reference is { } reference
            ? ReferenceMatcher.Compare(reference, new(file, timeline, reference, settings.QualityMask), detrender, ours, warnings)
            : (null, ours);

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
            CadenceNumber = file.CadenceNumber,
            Quality = file.Quality,
            Flags = flags,
            Counts = selection.Counts,
            Fit = fit,
            StarCoordinates = Coordinates(file, fit),
            Aperture = aperture,
            Flat = flat,
            Comparison = comparison,
            Scatter = ScatterTable.Measure(timeline, curves, detrender.InTransit, settings.Windows, warnings),
            Figures = CurveSummary.Of(fit.Curve, timeline),
            Warnings = warnings,
        };
    }

    private static TargetFit FitModel(FitInput input) => input.Settings.Model switch
    {
        StarModel.Scene => SceneModel.Fit(input),
        _ => IsolatedModel.Fit(input),
    };

    /// <summary>The models' input with the PRF that the settings ask for, and that PRF's description.</summary>
    private static (FitInput Input, string Prf) WithPrf(
        TargetInputs inputs, PipelineSettings settings, CadenceSelection selection, double[] median, SaturationMap saturation, List<string> warnings)
    {
        var prf = settings.Prf == PrfKind.Gaussian
            ? FittedGaussian.Nominal
            : inputs.Prf ?? throw new ArgumentException("The settings ask for the mission's PRF, and none was given.", nameof(inputs));
        var input = new FitInput(inputs.File, selection, prf, inputs.Catalog, settings, median, saturation.Spoiled);
        if (settings.Prf != PrfKind.Gaussian)
        {
            return (input, inputs.Provenance.Prf);
        }

        if (saturation.TargetSaturated)
        {
            return (input, "none: the star is saturated");
        }

        var gaussian = FittedGaussian.Of(input.UsableImage(), warnings);
        return (input with { Prf = gaussian.Prf }, gaussian.Description);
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
