using Pipeline.Host.Cli;
using Pipeline.Host.Configuration;
using Pipeline.Host.Inputs;
using Pipeline.Host.Joining;
using Pipeline.Host.State;
using Pipeline.Host.Tables;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Batches;

/// <summary>A request that has been checked: its targets, and what they share. Making one writes nothing.</summary>
internal sealed class Batch
{
    private readonly JoinOptions joining;
    private readonly int size;

    /// <exception cref="UsageException">The request cannot be met at all.</exception>
    public Batch(BatchRequest request, CancellationToken cancellation)
    {
        var probes = new ProbeCache();
        Prf = new(request);
        References = new(request.Options.Reference, probes);
        Choice = StarChoice.Of(request.Options);
        var catalog = request.Options.Catalog is RunOptions.NoCatalog ? null : request.Options.Catalog ?? (Choice is null ? null : RunOptions.TicCatalog);
        if (catalog is not (null or RunOptions.TicCatalog))
        {
            Catalog = Catalog.Read(catalog);
            catalog = FileStamp.OfInput(catalog) is not null
                ? Digest.OfFile(catalog)
                : throw new UsageException($"--catalog: {catalog} is not an ordinary file, so a rerun could not tell if it had changed. Save it first.");
        }

        var usesArchive = request.Inputs.Count == 0 || request.Options is { PrfFolder: null, Pipeline.Prf: PrfKind.Mission };
        TriesTic = Choice is null && usesArchive && request.Options is { Catalog: null, Pipeline.Model: StarModel.Scene };
        (Items, size) = ListItems(request, Choice is null ? null : new(), TriesTic || catalog is not null, probes, cancellation);
        RecipeId = Recipe.Of(SoftwareVersion.Full, request.Options.Pipeline, TriesTic ? "tic, where it can be had" : catalog);
        Request = request with { IndexOnly = size > PageLimit.Targets };
        joining = new() { Jobs = request.Jobs, Verify = request.Verify, Cancellation = cancellation };
    }

    public BatchRequest Request { get; }

    public PrfSource Prf { get; }

    public ReferenceFinder References { get; }

    /// <summary>The user's own catalogue, if any.</summary>
    public Catalog? Catalog { get; }

    /// <summary>The catalogue, as results name it.</summary>
    public string CatalogName => Path.GetFileName(Request.Options.Catalog) ?? RunOptions.TicCatalog;

    /// <summary>Which stars of each input to measure; null for its own target alone.</summary>
    public StarChoice? Choice { get; }

    /// <summary>Whether targets get the TIC's neighbours unasked, as where the pixels or the PRF are the archive's. They can then do without.</summary>
    public bool TriesTic { get; }

    /// <summary>What its results carry as <see cref="TargetRecord.Recipe"/>.</summary>
    public string RecipeId { get; }

    /// <summary>The inputs of this shard.</summary>
    public List<WorkItem> Items { get; }

    public BatchPlan Plan(string id) => new(id, RecipeId, Items.ConvertAll(item => item.Source), Choice?.Id);

    /// <summary>The request for a field's stars. They get pages if the batch would be small with as many in each of its fields.</summary>
    public BatchRequest RequestForField(int stars) => Request with { IndexOnly = (long)stars * size > PageLimit.Targets };

    /// <summary>Clears what killed runs left in the output folder, and rebuilds its tables and its index.</summary>
    public StatusCounts Merge(RunLease lease)
    {
        var ownNames = new Lazy<ILookup<string, string>>(() => Items.ToLookup(item => item.Source, item => item.Name.Stem));
        lease.ClearLeftovers();
        return BatchTables.Rebuild(Request.Folder, Request.Reports is { } reports ? reports.WriteIndex : null, joining, Request.Shard is null ? IsObsolete : null);

        // An earlier run's failure stops mattering once its file has been deleted or tried at another pixel, or if it was never meant as a target.
        bool IsObsolete(TargetRecord failed) => ownNames.Value.Contains(failed.Source)
            ? ChosenStarNames.IsOfAPixel(failed) && !ownNames.Value[failed.Source].Contains(failed.Name.Stem)
            : Sources.IsLocal(failed.Source) && (Sources.IsGone(failed.Source) || new ProbeCache().IsCompanion(failed.Source));
    }

    // This shard's targets, and the size of the whole batch. Other shards' files are not opened, so they are counted by their names.
    private static (List<WorkItem> Items, int Size) ListItems(
        BatchRequest request, FieldSource? field, bool hasCatalog, ProbeCache probes, CancellationToken cancellation)
    {
        var found = InputFinder.Find(request.Inputs);
        var mayBeEmpty = request is { Options.OnlyNewFailures: true, Inputs.Count: > 0 };
        found.RemoveAll(input => mayBeEmpty && IsPatternWithoutMatch(input));
        var remote = request.Archive?.ListTargets(cancellation) ?? [];
        if (remote.Count == 0 && found.TrueForAll(input => input.Problem is not null) && !(mayBeEmpty && found.Count == 0))
        {
            throw found.Count > 0 ? found[0].Problem! : NothingFound(request);
        }

        var own = found.FindAll(input => request.Shard?.Contains(input.Path) ?? true);
        var unknown = own.FindAll(input => !input.Named && !FitsNames.ClaimsPixels(input.Path));
        WorkerPool.Run(request.Jobs, unknown.Count, i => probes.Identify(unknown[i].Path), cancellation);
        var items = own.FindAll(input => input.Named || !probes.IsCompanion(input.Path)).ConvertAll(input => new WorkItem(input.Path) { Problem = input.Problem });
        var seen = new HashSet<string>();
        foreach (var target in remote)
        {
            var source = Sources.OfArchive(target.FileName);
            var isNew = seen.Add(source);
            var isInShard = target.InEveryShard || (request.Shard?.Contains(source) ?? true);
            if (isNew && isInShard)
            {
                items.Add(new(source) { Remote = target });
            }
        }

        if (items.Count == 0 && request.Shard is null && !mayBeEmpty)
        {
            throw NothingFound(request);
        }

        items = ChosenStarNames.Apply(items.ConvertAll(item => item with { Field = field }), request, hasCatalog, cancellation);
        var names = items.ToLookup(item => item.Name.Folded);
        var alone = field is null && found.Count + remote.Count == 1;
        var size = request.Shard is null ? items.Count : Math.Max(items.Count, remote.Count + found.Count(input => !FitsNames.ClaimsLightCurve(input.Path)));
        return (items.ConvertAll(item => item with { NameIsShared = names[item.Name.Folded].Count() > 1, IsOnlyTarget = alone }), size);
    }

    // The folder must be there: one that is not may be a disk that has not been mounted.
    private static bool IsPatternWithoutMatch(FoundInput input)
    {
        var folder = input.Path;
        while (PathPattern.HasWildcard(folder) && !Path.Exists(folder))
        {
            folder = Path.GetDirectoryName(folder)!;
        }

        return input.Problem is not null && folder != input.Path && Directory.Exists(folder);
    }

    private static UsageException NothingFound(BatchRequest request) => new(request.Inputs.Count == 0
        ? "There is nothing to do. Name pixel files, or folders or patterns that hold some."
        : $"There are no pixel files in {string.Join(", ", request.Inputs.Take(3))}. " +
            "Give target pixel files (_tp.fits) or TESScut cutouts, with names that end in .fits or .fits.gz; light curves and PRF templates are skipped.");
}
