using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Isolated;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Fitting.Scenes;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages;

/// <summary>The stage "fit, beside aperture photometry": both measurements of the selected cadences.</summary>
/// <param name="Input">What the model was given.</param>
/// <param name="Fit">The model's curve and stars.</param>
/// <param name="Aperture">The aperture's curve.</param>
/// <param name="Prf">A description of the PRF that was fitted.</param>
internal sealed record StampPhotometry(FitInput Input, TargetFit Fit, ApertureCurve Aperture, string Prf)
{
    /// <summary>Measures the stamp, and adds to each row's <paramref name="flags"/> and to the <paramref name="warnings"/>.</summary>
    public static StampPhotometry Measure(TargetInputs inputs, PipelineSettings settings, CadenceSelection selection, FitFlags[] flags, List<string> warnings)
    {
        var file = inputs.File;
        Measurability.RequireCadences(file, selection.Counts);
        var median = MedianImage.Of(file.Cube, selection.Rows.Span);
        UnlitPixels.Drop(file, median, warnings);
        Measurability.RequirePixels(file, median);

        var saturation = SaturationMap.Of(file.Cube.Shape, median, file.Target);
        var input = new FitInput(file, selection, GivenPrf(inputs, settings), inputs.Catalog, settings, median, saturation.Spoiled);
        var prf = settings.Prf == PrfKind.Gaussian ? "none: the star is saturated" : inputs.Provenance.Prf;
        if (settings.Prf == PrfKind.Gaussian && !saturation.TargetSaturated)
        {
            var gaussian = FittedGaussian.Of(input.UsableImage(), warnings);
            input = input with { Prf = gaussian.Prf };
            prf = gaussian.Description;
        }

        var (fit, bleedTrail) = saturation.TargetSaturated ? SaturatedStar.Measure(input, saturation.Trail) : (FitModel(input), null);
        Measurability.RequireFlux(file, fit.Curve);
        StaleWcs.Check(input, warnings);
        warnings.AddRange(fit.Warnings);
        GoodnessOfFit.Check(fit.Curve, selection.Rows.Span, settings.Model, warnings);

        var aperture = AperturePhotometry.Measure(input, fit, bleedTrail);
        FitScreening.Flag(fit.Curve, aperture.Sky.Span, selection.Rows.Span, flags, warnings);
        SaturationScreening.Flag(input, fit, flags, warnings);
        return new(input, fit, aperture, prf);
    }

    private static TargetFit FitModel(FitInput input) => input.Settings.Model switch
    {
        StarModel.Scene => SceneModel.Fit(input),
        _ => IsolatedModel.Fit(input),
    };

    private static IPixelResponse GivenPrf(TargetInputs inputs, PipelineSettings settings) => settings.Prf == PrfKind.Gaussian
        ? FittedGaussian.Nominal
        : inputs.Prf ?? throw new ArgumentException("The settings ask for the mission's PRF, and none was given.", nameof(inputs));
}
