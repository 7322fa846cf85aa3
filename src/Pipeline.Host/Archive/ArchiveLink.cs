using System.Collections.Concurrent;
using Pipeline.Host.Batches;
using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.State;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Archive;

/// <summary>The archive, as a batch uses it.</summary>
/// <param name="request">Null for a batch of local files, which may still need templates and neighbours.</param>
/// <param name="options">The settings in force.</param>
/// <param name="folder">The batch's output folder.</param>
/// <param name="context">For the clock and for warnings.</param>
internal sealed class ArchiveLink(ArchiveRequest? request, RunOptions options, OutputFolder folder, CliContext context) : IArchiveLink
{
    private readonly Lazy<MastArchive> archive = new(() => new(options.Archive, context.Clock, context.ReportWarning));
    private SectorPointings? pointings;

    /// <summary>Whether to delete each target's downloads once its result is safe.</summary>
    public bool DropDownloads { get; init; }

    /// <summary>Null if no other process needs the same search.</summary>
    public SharedSearch? Sharing { get; init; }

    public MastArchive Archive => archive.Value;

    // A run of the user's own files, with their own PRFs, needs no network, and does not start to for a stamp's position.
    private bool IsSelfContained => request is null && !options.TakesPrfFromArchive && options.Archive.BucketUrl == new ArchiveOptions().BucketUrl;

    public IReadOnlyList<RemoteTarget> ListTargets(CancellationToken cancellation) => request is null ? [] : List(request, cancellation);

    public void FetchTemplates(IReadOnlyList<TemplateName> missing, CancellationToken cancellation) =>
        Task.WhenAll(missing.Select(name => Archive.TemplateAsync(name, cancellation))).GetAwaiter().GetResult();

    public CcdWcs FetchWcs(CubeName ccd, CancellationToken cancellation)
    {
        const string NotAsked = "with --prf the archive is not asked for it, and `jointphot fetch` has not put it in the cache";
        var known = LazyInitializer.EnsureInitialized(ref pointings, () => new(Archive.Connection.ForOptional(), Archive.Cache));
        return IsSelfContained
            ? known.Cached(ccd) ?? throw new InputException(ProblemKind.Unavailable, ccd.FileName, NotAsked, "")
            : known.Of(ccd, cancellation);
    }

    public IReadOnlyList<CatalogStar> FetchNeighbours(PixelFile file, CancellationToken cancellation) =>
        Stars(Archive.Neighbours, TicCone.Of(file), cancellation).Near(file);

    public (IReadOnlyList<CatalogStar>? Stars, Omission? Omission) TryFetchNeighbours(PixelFile file, CancellationToken cancellation)
    {
        TicCone? cone = null;
        try
        {
            cone = TicCone.Of(file);
            return (Stars(Archive.OptionalNeighbours, cone.Value, cancellation).Near(file), null);
        }
        catch (InputException error)
        {
            const string Effect = "It was fitted without the TIC's neighbours, so only the stars detected in the pixels were deblended.";
            var reason = cone is null ? $"The reason: {error.Cause}." : error.Message;
            return (null, new(WarningCode.NoCatalog.Because($"{Effect} {reason}"), cone?.ToString()));
        }
    }

    public bool NeighboursHaveArrived(string awaited, CancellationToken cancellation) =>
        TicCone.Parse(awaited) is { } cone && Works(() => Stars(Archive.OptionalNeighbours, cone, cancellation));

    public void Dispose()
    {
        if (archive.IsValueCreated)
        {
            Archive.Dispose();
        }
    }

    private List<RemoteTarget> List(ArchiveRequest wanted, CancellationToken cancellation)
    {
        var found = Sharing?.Answer($"{options.Archive.MastUrl} {options.Archive.FilesUrl} {wanted}", Search, cancellation) ?? Search();

        // What is to be dropped goes to a folder of this batch's own, so no file that a user or another batch relies on can be deleted.
        var transient = DropDownloads ? Archive.Cache.Transient(Digest.Of(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder.Root)))) : null;
        var stillFailing = found.Failures.Select(failure => failure.Name).ToHashSet();
        var names = new ConcurrentQueue<string>(wanted.Names.Select(star => SearchName.OfName(star.Name)));
        return
        [
            .. found.Files.Select(Target),

            // Another shard's search may have worked, so only this one knows that it may have lost targets of its own.
            .. found.Failures.Select(failure => new RemoteTarget(failure.Name, _ => throw failure.Error) { InEveryShard = !failure.IsAbsence }),
        ];

        Resolution Search() => wanted.ResolveAsync(Archive, context, cancellation).GetAwaiter().GetResult();

        RemoteTarget Target(IArchiveFile file) => new(file.PixelFile, token => Fetch(file, transient, token), () => Release(file))
        {
            HasArrived = (part, token) => HasArrived(file, part, transient, token),
        };

        void Release(IArchiveFile file)
        {
            // A file does not say which name led to it, so the first result settles all the names.
            while (names.TryDequeue(out var name))
            {
                Forget([name], stillFailing);
            }

            Forget(SearchName.AnsweredBy(file, wanted.IsWholeSectors), stillFailing);
            Drop(file, transient);
        }
    }

    private static Catalog Stars(TicNeighbours source, TicCone cone, CancellationToken cancellation) =>
        Catalog.Read(source.FetchAsync(cone, cancellation).GetAwaiter().GetResult().Path);

    private string Pixels(IArchiveFile file, string? transient, CancellationToken cancellation) =>
        Archive.PixelFileAsync(file, transient, cancellation).GetAwaiter().GetResult().Path;

    private string? LightCurve(IArchiveFile file, string? transient, CancellationToken cancellation) =>
        Archive.LightCurveAsync(file, transient, cancellation, optional: true).GetAwaiter().GetResult()?.Path;

    private FetchedFiles Fetch(IArchiveFile file, string? transient, CancellationToken cancellation)
    {
        var fetched = new FetchedFiles(Pixels(file, transient, cancellation), file.AddTo(options.Pipeline.Facts));
        try
        {
            return options.Reference is null ? fetched with { Reference = LightCurve(file, transient, cancellation) } : fetched;
        }
        catch (InputException error)
        {
            return fetched with { ReferenceFailure = error };
        }
    }

    // The pixels come last, so that they are not downloaded in vain, but before the refit, whose failure would cost a valid result.
    private bool HasArrived(IArchiveFile file, string part, string? transient, CancellationToken cancellation)
    {
        var hasPart = part == Omission.Reference
            ? Works(() => LightCurve(file, transient, cancellation) is { } curve ? ReferenceReader.Read(curve) : null)
            : NeighboursHaveArrived(part, cancellation);
        return hasPart && Works(() => Pixels(file, transient, cancellation));
    }

    private static bool Works(Func<object?> obtain)
    {
        try
        {
            obtain();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Deletes earlier runs' failures of searches that have now worked.</summary>
    private void Forget(IEnumerable<string> searches, HashSet<string> stillFailing)
    {
        foreach (var search in searches.Where(search => !stillFailing.Contains(search)))
        {
            new RecordStore(folder).Delete(TargetName.Of(search));
        }
    }

    private static void Drop(IArchiveFile file, string? transient)
    {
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
