using Photometry.Core.Imaging;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;

namespace Pipeline.Stages;

/// <summary>Takes one star of a field through the pipeline, as an ordinary target.</summary>
internal static class FieldMeasurement
{
    /// <summary>Thread-safe. The result holds no reference to the field's pixels.</summary>
    /// <exception cref="Ingest.Problems.InputException">This star cannot be measured; the others may be.</exception>
    public static TargetResult Run(StarField field, FieldStar star, ReferenceCurve? reference = null)
    {
        var inputs = field.Inputs;
        using var stamp = StarStamp.Cut(inputs.File, star, StampWindow.Around(inputs.File.Cube.Shape, star.Place, 15));
        return TargetMeasurement.Run(inputs.Source, stamp, field.Prf, reference, inputs.Catalog, inputs.CatalogName, field.Settings);
    }
}
