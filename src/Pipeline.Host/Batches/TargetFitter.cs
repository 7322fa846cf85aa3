using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Batches;

/// <summary>Gathers what goes with a pixel file, and takes it through the pipeline.</summary>
internal static class TargetFitter
{
    private const string SimulatedTemplates =
        "The PRF templates are simulated and the pixels are not, so the flux may be wrong. Give --prf the mission's templates, or leave it out.";

    public static PixelFile Read(Batch batch, string path)
    {
        var settings = batch.Request.Options.Pipeline;
        return PixelFileReader.Read(path, settings.Facts, missionSky: settings.Aperture.Annulus == AnnulusChoice.Spoc);
    }

    /// <summary>The result, which is valid until <paramref name="file"/> is disposed, and <paramref name="record"/> filled in from it.</summary>
    public static (TargetResult Result, TargetRecord Record) Fit(
        Batch batch, WorkItem item, PixelFile file, FetchedFiles? fetched, TargetRecord record, CancellationToken cancellation)
    {
        var options = batch.Request.Options;
        var (prf, templates) = options.Pipeline.Prf == PrfKind.Mission ? batch.Prf.For(file, cancellation) : (null, []);
        var stars = options.Catalog == RunOptions.TicCatalog ? batch.Request.Archive!.FetchNeighbours(file, cancellation) : batch.Catalog?.Near(file);

        var fromArchive = fetched is not null && batch.References.LooksBesideInputs;
        var referencePath = fromArchive ? fetched!.Reference : batch.References.Find(item.Source, file.Identity, file.CadenceDays, item.IsOnlyTarget);
        var referenceStamp = fromArchive ? UpToDateCheck.ArchiveReference : referencePath is null ? null : FileStamp.OfInput(referencePath);
        var (reference, warning) = ReadReference(referencePath, mustWork: fromArchive || batch.References.IsNamed);

        var provenance = new Provenance(
            SoftwareVersion.Full, Path.GetFileName(item.Source), prf?.Description ?? "gaussian", Path.GetFileName(reference?.Path), Path.GetFileName(options.Catalog));
        var result = TargetPipeline.Process(new TargetInputs(file, prf?.Prf, reference, stars, provenance), options.Pipeline);
        result = warning is null ? result : result with { Warnings = [.. result.Warnings, warning] };
        if (prf is { Simulated: true } && !file.Simulated)
        {
            result = result with { Warnings = [SimulatedTemplates, .. result.Warnings] };
        }

        return (result, record with
        {
            Reference = referenceStamp,
            Templates = templates,
            Summary = SummaryCsv.Measure(result),
            Scatter = [.. result.Scatter.Select(ScatterCsv.Measure)],
        });
    }

    // A light curve that merely lies beside the input was not asked for, so a broken one does not cost the target its own.
    private static (ReferenceCurve? Curve, string? Warning) ReadReference(string? path, bool mustWork)
    {
        try
        {
            return (path is null ? null : ReferenceReader.Read(path), null);
        }
        catch (InputException error) when (!mustWork)
        {
            return (null, $"There is no comparison, because its reference cannot be used. {error.Message}");
        }
    }
}
