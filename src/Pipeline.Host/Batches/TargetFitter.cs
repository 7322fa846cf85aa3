using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Batches;

/// <summary>Gathers what goes with a pixel file, and takes it through the pipeline.</summary>
internal static class TargetFitter
{
    public static PixelFile Read(Batch batch, string path, FetchedFiles? fetched) => TargetMeasurement.ReadPixels(path, batch.Request.Options.Pipeline, fetched?.Facts);

    /// <summary>The result, which is valid until <paramref name="file"/> is disposed, and <paramref name="record"/> filled in from it.</summary>
    public static (TargetResult Result, TargetRecord Record) Fit(
        Batch batch, WorkItem item, PixelFile file, FetchedFiles? fetched, TargetRecord record, CancellationToken cancellation)
    {
        var options = batch.Request.Options;
        var (prf, templates) = options.Pipeline.Prf == PrfKind.Mission ? batch.Prf.For(file, cancellation) : (null, []);
        var (stars, noStars) = Neighbours(batch, file, cancellation);

        var fromArchive = fetched is not null && batch.References.LooksBesideInputs;
        var referencePath = fromArchive ? fetched!.Reference : batch.References.Find(item.Source, file.Identity, file.CadenceDays, item.IsOnlyTarget);
        var referenceStamp = fromArchive ? UpToDateCheck.ArchiveReference : referencePath is null ? null : FileStamp.OfInput(referencePath);
        var (reference, referenceFailure) = ReadReference(referencePath, mustWork: batch.References.IsNamed);
        var noReference = (referenceFailure ?? fetched?.ReferenceFailure) is { } failure
            ? new Omission(
                WarningCode.Reference.Because($"There is no comparison, because its reference cannot be {(referencePath is null ? "downloaded" : "used")}. {failure.Message}"),
                fromArchive ? Omission.Reference : null)
            : null;
        var omissions = new[] { noStars, noReference }.OfType<Omission>().ToList();

        var catalog = stars is null ? null : Path.GetFileName(options.Catalog) ?? RunOptions.TicCatalog;
        var result = TargetMeasurement.Run(item.Source, file, prf, reference, stars, catalog, options.Pipeline);
        result = result with { Warnings = [.. result.Warnings, .. omissions.Select(omission => omission.Warning)] };

        return (result, record with
        {
            Reference = referenceStamp,
            Templates = templates,
            Awaited = [.. omissions.Select(omission => omission.Awaited).OfType<string>()],
            Summary = SummaryCsv.Measure(result),
            Scatter = [.. result.Scatter.Select(ScatterCsv.Measure)],
        });
    }

    private static (IReadOnlyList<CatalogStar>? Stars, Omission? Omission) Neighbours(Batch batch, PixelFile file, CancellationToken cancellation) =>
        batch.TriesTic ? batch.Request.Archive!.TryFetchNeighbours(file, cancellation)
        : batch.Request.Options.Catalog == RunOptions.TicCatalog ? (batch.Request.Archive!.FetchNeighbours(file, cancellation), null)
        : (batch.Catalog?.Near(file), null);

    // A light curve that came with the input was not asked for, so a broken one does not cost the target its own.
    private static (ReferenceCurve? Curve, InputException? Failure) ReadReference(string? path, bool mustWork)
    {
        try
        {
            return (path is null ? null : ReferenceReader.Read(path), null);
        }
        catch (InputException error) when (!mustWork)
        {
            return (null, error);
        }
    }
}
