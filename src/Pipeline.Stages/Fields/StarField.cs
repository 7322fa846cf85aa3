using Photometry.Core.Fields;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Variability;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Fitting.Saturation;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Fields;

/// <summary>What all the stars of a pixel file share. Immutable, and the same whichever stars are wanted.</summary>
internal sealed class StarField
{
    private static readonly StampPosition Nowhere = new(double.NaN, double.NaN);

    // Fewer stars cannot calibrate each other, and a search of each one's own stamp is quicker than a fit of all the pixels.
    private const int LeastStars = 8;

    // One for each cell of the PRF.
    private readonly List<InterpolatedPrf> templates = [];
    private readonly FieldPrf prf;

    private StarField(FieldInputs inputs, PipelineSettings settings, ParallelOptions parallel)
    {
        (Inputs, Settings) = (inputs, settings);
        var file = inputs.File;
        if (settings.Aperture.Aperture == ApertureChoice.Mask)
        {
            throw new InputException(
                ProblemKind.Unmeasurable, file.Path, "an aperture mask suits only one star of a field", "Give --aperture auto, snr or a radius in pixels.");
        }

        var selection = CadenceSelector.Select(file, settings.QualityMask);
        Measurability.RequireCadences(file, selection.Counts);
        prf = FieldPrf.Of(file.Cube.Shape, place =>
        {
            templates.AddRange(inputs.Prf is null ? [] : [inputs.Prf(FieldPlace.Of(file with { Target = place }))]);
            return inputs.Prf is null ? FittedGaussian.Nominal : templates[^1].Prf;
        });

        Image = MedianImage.Of(file.Cube, selection.Rows.Span);
        Usable = UnlitPixels.Without(file, Image);
        Measurability.RequirePixels(file, Usable);
        Spoiled = SaturationMap.Of(file.Cube.Shape, Usable, Nowhere).Spoiled;
        for (var pixel = 0; pixel < Usable.Length; pixel++)
        {
            Usable[pixel] = Spoiled[pixel] ? double.NaN : Usable[pixel];
        }

        Model = settings.Model == StarModel.Scene && HasStarsToShare(file.Cube.Shape)
            ? FieldModel.Learn(inputs, Timeline.Of(file, selection), Usable, prf, parallel)
            : null;
    }

    public FieldInputs Inputs { get; }

    public PipelineSettings Settings { get; }

    /// <summary>Each pixel's median over the selected cadences, in e-/s with the sky; NaN for one that is always missing.</summary>
    public double[] Image { get; }

    /// <summary>The same with NaN for unlit and saturated pixels too.</summary>
    public double[] Usable { get; }

    /// <summary>For each pixel, whether it is in a bleed trail.</summary>
    public bool[] Spoiled { get; }

    /// <summary>Its stars, and which of them vary; null for the isolated model, and for so few stars that each is measured as a lone target.</summary>
    public FieldModel? Model { get; }

    /// <summary>Learns a field on up to <see cref="ParallelOptions.MaxDegreeOfParallelism"/> threads, whose number changes no result.</summary>
    /// <exception cref="InputException">No star of the file can be measured.</exception>
    public static StarField Learn(FieldInputs inputs, PipelineSettings settings, ParallelOptions parallel) => new(inputs, settings, parallel);

    /// <summary>The mission's PRF at a place, before the field's correction; null if the settings ask for a Gaussian.</summary>
    public InterpolatedPrf? GivenPrf(StampPosition place) => templates.Count > 0 ? templates[prf.CellOf(place)] : null;

    /// <summary>Even two stars have something to share if they are unresolved: their signal is to be reported once.</summary>
    private bool HasStarsToShare(StampShape shape)
    {
        var seen = FieldStar.In(Inputs.File, Inputs.Catalog).Where(star => double.IsFinite(Usable[shape.IndexOf(star.Place)])).Take(LeastStars).ToList();
        return seen.Count == LeastStars
            || seen.Exists(one => seen.Exists(other => other != one && other.Place.DistanceTo(one.Place) < SearchConstants.LeastSeparation));
    }
}
