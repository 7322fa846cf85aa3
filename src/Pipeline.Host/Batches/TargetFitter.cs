using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages;
using Pipeline.Stages.Fields;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Batches;

/// <summary>Gathers what goes with a pixel file, and takes it through the pipeline.</summary>
internal static class TargetFitter
{
    /// <summary>Downloads an input, if it is the archive's.</summary>
    public static ReadyPixels Prepare(Batch batch, WorkItem item, CancellationToken cancellation)
    {
        var fetched = item.Remote?.Fetch(cancellation);
        var path = fetched?.Pixels ?? item.Source;

        // A cube, with the series that are made from it, takes up to about half of its file, and gzip shrinks a file to about half.
        var bytes = FileStamp.OfInput(path)?.Length / (path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? 1 : 2) ?? 0;
        return new(bytes, () => TargetMeasurement.ReadPixels(path, batch.Request.Options.Pipeline, fetched?.Facts, batch.Positions.Locate), fetched);
    }

    /// <summary>The result, which is valid until <paramref name="file"/> is disposed, and <paramref name="record"/> filled in from it.</summary>
    public static (TargetResult Result, TargetRecord Record) Fit(
        Batch batch, WorkItem item, PixelFile file, FetchedFiles? fetched, TargetRecord record, CancellationToken cancellation)
    {
        var options = batch.Request.Options;
        var (prf, templates) = options.Pipeline.Prf == PrfKind.Mission ? batch.Prf.For(FieldPlace.Of(file), cancellation) : (null, []);
        var (stars, noStars) = Neighbours(batch, file, cancellation);
        var target = ChosenStar.Identify(file, stars, keepPlace: options.Pipeline.Position != PositionMode.Fit);
        var isOwnStar = target.OffsetFromHeader <= TargetPlacement.SameStar && target.Identity.Tic == file.Identity.Tic;
        var reference = Reference(batch, item, target.Identity, file.CadenceDays, isOwnStar ? fetched : fetched?.WithoutReference());
        var result = TargetMeasurement.Run(item.Source, target, prf, reference.Curve, stars, stars is null ? null : batch.CatalogName, options.Pipeline);
        record = record with { Templates = templates, Reference = reference.Stamp, LackedWcs = batch.Positions.LackedBy(file) };
        return Recorded(result, record, noStars, reference.Omission);
    }

    /// <summary>The same for one star of a field, whose record already says which it is.</summary>
    public static (TargetResult Result, TargetRecord Record) Fit(
        Batch batch, WorkItem item, StarField field, FieldStar star, FetchedFiles? fetched, TargetRecord record)
    {
        var (file, identity) = (field.Inputs.File, SummaryIdentity.Of(record.Summary));
        var own = ReferenceIdentity.IsSameStar(identity, file.Identity) == true ? fetched : fetched?.WithoutReference();
        var reference = Reference(batch, item, identity, file.CadenceDays, own);
        return Recorded(FieldMeasurement.Run(field, star, reference.Curve), record with { Reference = reference.Stamp }, reference.Omission);
    }

    private static (TargetResult Result, TargetRecord Record) Recorded(TargetResult result, TargetRecord record, params Omission?[] possible)
    {
        var omissions = possible.OfType<Omission>().ToList();
        result = result with { Warnings = [.. result.Warnings, .. omissions.Select(omission => omission.Warning)] };
        return (result, record with
        {
            Awaited = [.. omissions.Select(omission => omission.Awaited).OfType<string>()],
            Summary = SummaryCsv.Measure(result),
            Scatter = [.. result.Scatter.Select(ScatterCsv.Measure)],
        });
    }

    private static (ReferenceCurve? Curve, FileStamp? Stamp, Omission? Omission) Reference(
        Batch batch, WorkItem item, TargetIdentity identity, double cadenceDays, FetchedFiles? fetched)
    {
        var fromArchive = fetched is not null && batch.References.LooksBesideInputs;
        var path = fromArchive ? fetched!.Reference : batch.References.Find(item.Source, identity, cadenceDays, item.IsOnlyTarget);
        var stamp = fromArchive ? UpToDateCheck.ArchiveReference : path is null ? null : FileStamp.OfInput(path);
        var (curve, unreadable) = ReadReference(path, mustWork: batch.References.IsNamed);
        if ((unreadable ?? fetched?.ReferenceFailure) is not { } failure)
        {
            return (curve, stamp, null);
        }

        var message = $"There is no comparison, because its reference cannot be {(path is null ? "downloaded" : "used")}. {failure.Message}";
        return (curve, stamp, new(WarningCode.Reference.Because(message), fromArchive ? Omission.Reference : null));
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
