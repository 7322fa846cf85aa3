using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Host.Archive;

/// <summary>The archive, as a batch uses it.</summary>
/// <param name="request">Null for a batch of local files, which may still need templates and neighbours.</param>
/// <param name="options">The settings in force.</param>
/// <param name="folder">The batch's output folder.</param>
/// <param name="dropDownloads">Whether to delete each target's downloads once its result is safe.</param>
/// <param name="context">For the clock and for warnings.</param>
internal sealed class ArchiveLink(ArchiveRequest? request, RunOptions options, OutputFolder folder, bool dropDownloads, CliContext context) : IArchiveLink
{
    private readonly Lazy<MastArchive> archive = new(() => new(options.Archive, context.Clock, context.ReportWarning));

    private MastArchive Archive => archive.Value;

    public IReadOnlyList<RemoteTarget> ListTargets(CancellationToken cancellation) => request is null ? [] : List(request, cancellation);

    public void FetchTemplates(IReadOnlyList<TemplateName> missing, CancellationToken cancellation) =>
        Task.WhenAll(missing.Select(name => Archive.TemplateAsync(name, cancellation))).GetAwaiter().GetResult();

    public IReadOnlyList<CatalogStar> FetchNeighbours(PixelFile file, CancellationToken cancellation) =>
        Catalog.Read(Archive.Neighbours.FetchAsync(file, cancellation).GetAwaiter().GetResult().Path).Near(file);

    public void Dispose()
    {
        if (archive.IsValueCreated)
        {
            Archive.Dispose();
        }
    }

    private List<RemoteTarget> List(ArchiveRequest wanted, CancellationToken cancellation)
    {
        var found = wanted.ResolveAsync(Archive, context.ReportWarning, cancellation).GetAwaiter().GetResult();

        // What is to be dropped goes to a folder of this batch's own, so no file that a user or another batch relies on can be deleted.
        var transient = dropDownloads ? Archive.Cache.Transient(Digest.Of(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Root)))) : null;
        var stillFailing = found.Failures.Select(failure => failure.Name).ToHashSet();
        return
        [
            .. found.Files.Select(file => new RemoteTarget(file.PixelFile, token => Fetch(file, transient, token), () => Release(file, transient, stillFailing))),

            // Another shard's search may have worked, so only this one knows that it may have lost targets of its own.
            .. found.Failures.Select(failure => new RemoteTarget(failure.Name, _ => throw failure.Error) { InEveryShard = !failure.IsAbsence }),
        ];
    }

    private FetchedFiles Fetch(IArchiveFile file, string? transient, CancellationToken cancellation)
    {
        var pixels = Archive.PixelFileAsync(file, transient, cancellation).GetAwaiter().GetResult();
        var curve = options.Reference is null ? Archive.LightCurveAsync(file, transient, cancellation).GetAwaiter().GetResult() : null;
        return new(pixels.Path, curve?.Path);
    }

    private void Release(IArchiveFile file, string? transient, HashSet<string> stillFailing)
    {
        // An earlier run's failure to find this file is over.
        foreach (var search in SearchName.AnsweredBy(file, wholeSector: request!.IsWholeSectors).Where(search => !stillFailing.Contains(search)))
        {
            new RecordStore(folder).Delete(TargetName.Of(search));
        }

        if (transient is not null && Directory.Exists(transient))
        {
            File.Delete(Path.Combine(transient, file.PixelFile));
            if (file is ProductName product)
            {
                File.Delete(Path.Combine(transient, product.LightCurve));
            }
        }
    }
}
