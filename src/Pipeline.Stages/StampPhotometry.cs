using Photometry.Core.Imaging;
using Photometry.Core.Prf;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Isolated;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Fitting.Scenes;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>The stage "fit, beside aperture photometry": both measurements of the selected cadences.</summary>
/// <param name="Input">What the model was given.</param>
/// <param name="Fit">The model's curve and stars.</param>
/// <param name="Aperture">The aperture's curve.</param>
/// <param name="Prf">A description of the PRF that was fitted.</param>
/// <param name="Flags">For each row, those of the selection and of the fit.</param>
internal sealed record StampPhotometry(FitInput Input, TargetFit Fit, ApertureCurve Aperture, string Prf, FitFlags[] Flags)
{
    public static Warned<StampPhotometry> Measure(TargetInputs inputs, PipelineSettings settings, CadenceSelection selection, OtherSources others)
    {
        List<Warning> warnings = [];
        var file = inputs.File;
        Measurability.RequireCadences(file, selection.Counts);
        var median = warnings.Collect(UnlitPixels.Drop(file, inputs.Field?.Median ?? MedianImage.Of(file.Cube, selection.Rows.Span)));
        Measurability.RequirePixels(file, median);

        var saturation = inputs.Field?.Saturation ?? SaturationMap.Of(file.Cube.Shape, median, file.Target);
        var input = new FitInput(file, selection, GivenPrf(inputs, settings), inputs.Catalog, settings, median, saturation.Spoiled)
        {
            Scene = inputs.Field?.Scene,
            Others = others,
        };
        var prf = settings.Prf == PrfKind.Gaussian ? "none: the star is saturated" : inputs.Provenance.Prf;
        if (input.Scene is { } scene)
        {
            input = input with { Prf = scene.Value.Fit.Prf };
            prf = $"{inputs.Provenance.Prf}, corrected by the field's stars";
        }
        else if (settings.Prf == PrfKind.Gaussian && !saturation.TargetSaturated)
        {
            var gaussian = warnings.Collect(FittedGaussian.Of(input.UsableImage()));
            input = input with { Prf = gaussian.Prf };
            prf = gaussian.Description;
        }

        warnings.Collect(inputs.Field is null ? StaleWcs.Check(input) : null);
        var (fit, bleedTrail) = saturation.TargetSaturated
            ? warnings.Collect(SaturatedStar.Measure(input, saturation.Trail))
            : (warnings.Collect(FitModel(input)), null);
        Measurability.RequireFlux(file, fit.Curve);
        warnings.Collect(GoodnessOfFit.Check(fit.Curve, selection.Rows.Span, settings.Model));

        var aperture = AperturePhotometry.Measure(input, fit, bleedTrail);
        var flags = RowFlags.Union(selection.Flags.Span, warnings.Collect(FitScreening.Flag(fit.Curve, aperture.Sky.Span, selection.Rows.Span)));
        flags = RowFlags.Union(flags, warnings.Collect(SaturationScreening.Flag(input, fit)));
        return new(new StampPhotometry(input, fit, aperture, prf, flags), warnings);
    }

    private static Warned<TargetFit> FitModel(FitInput input) => input.Settings.Model switch
    {
        StarModel.Scene => SceneModel.Fit(input),
        _ => IsolatedModel.Fit(input),
    };

    private static IPixelResponse GivenPrf(TargetInputs inputs, PipelineSettings settings) => settings.Prf == PrfKind.Gaussian
        ? FittedGaussian.Nominal
        : inputs.Prf ?? throw new ArgumentException("The settings ask for the mission's PRF, and none was given.", nameof(inputs));
}
