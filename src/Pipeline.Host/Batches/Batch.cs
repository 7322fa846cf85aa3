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

    // Of the whole batch, with the other shards: its files, and about how many stars its cubes have.
    private readonly int size;
    private readonly long cubeStars;

    /// <exception cref="UsageException">The request cannot be met at all.</exception>
    public Batch(BatchRequest request, CancellationToken cancellation)
    {
        var probes = new ProbeCache();
        Prf = new(request);
        References = new(request.Options.Reference, probes);
        Positions = new(request.Archive, cancellation);
        Choice = StarChoice.Of(request.Options);
        var catalog = request.Options.Catalog is RunOptions.NoCatalog ? null : request.Options.Catalog ?? (Choice is null ? null : RunOptions.TicCatalog);
        if (catalog is not (null or RunOptions.TicCatalog))
        {
            Catalog = Catalog.Read(catalog);
            catalog = FileStamp.OfInput(catalog) is not null
                ? Digest.OfFile(catalog)
                : throw new UsageException($"--catalog: {catalog} is not an ordinary file, so a rerun could not tell if it had changed. Save it first.");
        }

        var usesArchive = request.Inputs.Count == 0 || request.Options.TakesPrfFromArchive;
        TriesTic = Choice is null && usesArchive && request.Options is { Catalog: null, Pipeline.Model: StarModel.Scene };
        (Items, size, cubeStars) = BatchInputs.List(request, Choice, Catalog, TriesTic || catalog is not null, probes, cancellation);
        RecipeId = Recipe.Of(SoftwareVersion.Full, request.Options.Pipeline, TriesTic ? "tic, where it can be had" : catalog);
        Request = request with { IndexOnly = size + cubeStars > PageLimit.Targets };
        joining = new() { Jobs = request.Jobs, Verify = request.Verify, Cancellation = cancellation };
    }

    public BatchRequest Request { get; }

    public PrfSource Prf { get; }

    public ReferenceFinder References { get; }

    public CcdPositions Positions { get; }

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

    public BatchPlan Plan(string id) => new(id, RecipeId, Items.ConvertAll(item => item.Source), Choice?.Id)
    {
        Stars = cubeStars > 0 ? Items.Where(item => item.IsTile).ToDictionary(tile => tile.Source, tile => tile.Field!.ExpectedStars) : null,
    };

    /// <summary>Deletes earlier runs' failures to open cubes that have now been opened.</summary>
    public void ForgetCubeFailures()
    {
        foreach (var cube in Items.Where(item => item.IsTile).Select(tile => Sources.FileOf(tile.Source)).Distinct())
        {
            using var claim = Claim.Peek(Request.Folder, new FieldSource().NameOf(cube), cube, null, nameIsShared: false);
            if (claim.Earlier is { Failure: not null })
            {
                new RecordStore(Request.Folder).Delete(claim.Name);
            }
        }
    }

    /// <summary>The request for a field's stars. They get pages if the batch would be small with as many in each of its fields.</summary>
    public BatchRequest RequestForField(int stars) => Request with { IndexOnly = ((long)stars * size) + cubeStars > PageLimit.Targets };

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
}
