using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Fields;

/// <summary>What all the stars of a pixel file share. Immutable, and the same whichever stars are wanted.</summary>
internal sealed record StarField(FieldInputs Inputs, PipelineSettings Settings, InterpolatedPrf? Prf)
{
    /// <summary>Learns a field on up to <see cref="ParallelOptions.MaxDegreeOfParallelism"/> threads, whose number changes no result.</summary>
    /// <exception cref="Ingest.Problems.InputException">No star of the file can be measured.</exception>
    public static StarField Learn(FieldInputs inputs, PipelineSettings settings, ParallelOptions parallel)
    {
        parallel.CancellationToken.ThrowIfCancellationRequested();
        return new(inputs, settings, inputs.Prf?.Invoke(FieldPlace.Of(inputs.File with { Target = inputs.File.Cube.Shape.Centre })));
    }
}
