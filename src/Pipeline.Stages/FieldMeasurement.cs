using Pipeline.Stages.Fields;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>Takes one star of a field through the pipeline, as an ordinary target.</summary>
internal static class FieldMeasurement
{
    /// <summary>Thread-safe. The result holds no reference to the field's pixels.</summary>
    /// <exception cref="Ingest.Problems.InputException">This star cannot be measured; the others may be.</exception>
    public static TargetResult Run(StarField field, FieldStar star, ReferenceCurve? reference = null)
    {
        var (inputs, settings) = (field.Inputs, field.Settings);
        var (window, saturation) = StarWindow.Of(field, star);
        var scene = field.Model is null || saturation.TargetSaturated ? (Warned<FoundScene>?)null : StarScene.Of(field.Model, star, window, settings.Position);
        var view = new FieldView(window.Cut<double>(field.Image), saturation, scene);
        using var stamp = StarStamp.Cut(inputs.File, star, window);
        return TargetMeasurement.Run(inputs.Source, stamp, field.GivenPrf(star.Place), reference, inputs.Catalog, inputs.CatalogName, settings, view);
    }
}
