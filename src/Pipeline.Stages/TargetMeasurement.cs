using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages;

/// <summary>What the command and the library both do for a target. They differ only in how they find its files.</summary>
internal static class TargetMeasurement
{
    private static readonly Warning SimulatedTemplates = WarningCode.PrfMismatch.Because(
        "The PRF templates are simulated and the pixels are not, so the flux may be wrong. Give --prf the mission's templates, or leave it out.");

    /// <summary>Reads what the settings need of a pixel file. Facts that came with a download replace those of the settings.</summary>
    public static PixelFile ReadPixels(string path, PipelineSettings settings, SuppliedFacts? facts = null, CcdLocator? locator = null) =>
        PixelFileReader.Read(path, facts ?? settings.Facts, missionSky: settings.Aperture.Annulus == AnnulusChoice.Spoc, locator);

    /// <summary>Takes a target through the pipeline, and records in the result what it was made from.</summary>
    public static TargetResult Run(
        string source, PixelFile file, InterpolatedPrf? prf, ReferenceCurve? reference, IReadOnlyList<CatalogStar>? stars, string? catalogName,
        PipelineSettings settings, FieldView? field = null)
    {
        var provenance = new Provenance(SoftwareVersion.Full, Path.GetFileName(source), prf?.Description ?? "gaussian", Path.GetFileName(reference?.Path), catalogName);
        var result = TargetPipeline.Process(new TargetInputs(file, prf?.Prf, reference, stars, provenance, field), settings);
        return prf is { Simulated: true } && !file.Simulated ? result with { Warnings = [SimulatedTemplates, .. result.Warnings] } : result;
    }
}
