using Pipeline.Host.Cli;
using Pipeline.Host.Inputs;
using Pipeline.Host.State;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Products;

namespace Pipeline.Host.Batches;

/// <summary>What a request's files, targets in the archive and cubes come to.</summary>
/// <param name="Items">This shard's work.</param>
/// <param name="Files">The pixel files of the whole batch. Other shards' are not opened, so they are counted by their names.</param>
/// <param name="CubeStars">About how many stars the whole batch wants of its cubes.</param>
internal sealed record BatchInputs(List<WorkItem> Items, int Files, long CubeStars)
{    /// <exception cref="UsageException">There is nothing that could be measured.</exception>
    public static BatchInputs List(
        BatchRequest request, StarChoice? choice, Catalog? catalog, bool hasCatalog, ProbeCache probes, CancellationToken cancellation)
    {
        var found = InputFinder.Find(request.Inputs);
        var mayBeEmpty = request is { Options.OnlyNewFailures: true, Inputs.Count: > 0 };
        found.RemoveAll(input => mayBeEmpty && IsPatternWithoutMatch(input));
        var remote = request.Archive?.ListTargets(cancellation) ?? [];
        var tiles = TakeTiles(found, request, choice, catalog, cancellation);
        List<InputException?> problems = [.. found.Select(input => input.Problem), .. tiles.Select(tile => tile.Problem)];
        if (remote.Count == 0 && !problems.Contains(null) && !(mayBeEmpty && problems.Count == 0))
        {
            throw problems.Count > 0 ? problems[0]! : NothingFound(request);
        }

        if (tiles.Count == 0 && found is [var frame, ..] && found.TrueForAll(input => FitsNames.ClaimsFullFrame(input.Path)))
        {
            throw new UsageException($"{Path.GetDirectoryName(frame.Path)} holds single full frames, which are not an input. {FullFrames.Remedy(frame.Path)}");
        }

        var own = found.FindAll(input => request.Shard?.Contains(input.Path) ?? true);
        var unknown = own.FindAll(input => !input.Named && !FitsNames.ClaimsPixels(input.Path));
        WorkerPool.Run(request.Jobs, unknown.Count, i => probes.Identify(unknown[i].Path), cancellation);
        var items = own.FindAll(input => input.Named || !probes.IsCompanion(input.Path))
            .ConvertAll(input => new WorkItem(input.Path) { Problem = input.Problem });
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

        if (items.Count + tiles.Count == 0 && request.Shard is null && !mayBeEmpty)
        {
            throw NothingFound(request);
        }

        var field = choice is null ? null : new FieldSource();
        items = ChosenStarNames.Apply(items.ConvertAll(item => item with { Field = field }), request, hasCatalog, cancellation);
        var size = request.Shard is null ? items.Count : Math.Max(items.Count, remote.Count + found.Count(input => !FitsNames.ClaimsLightCurve(input.Path)));

        // A cube that cannot be opened may hide tiles of any shard's.
        items.AddRange(tiles.Where(tile => tile.Problem is not null || (request.Shard?.Contains(tile.Source) ?? true)));
        var names = items.ToLookup(item => item.Name.Folded);
        var alone = field is null && found.Count + remote.Count == 1;
        items = items.ConvertAll(item => item with { NameIsShared = names[item.Name.Folded].Count() > 1, IsOnlyTarget = alone });
        return new(items, size, tiles.Sum(tile => (long)tile.Field!.ExpectedStars));
    }

    /// <summary>Every shard's tiles. Their cubes are taken out of <paramref name="found"/>, and so are the frames that those were made from.</summary>
    private static List<WorkItem> TakeTiles(List<FoundInput> found, BatchRequest request, StarChoice? choice, Catalog? catalog, CancellationToken cancellation)
    {
        if (choice is null || request.Cubes is not { } link)
        {
            return [];
        }

        List<string> cubes = [.. found.Select(input => input.Path).Where(link.IsCube)];
        found.RemoveAll(input => cubes.Contains(input.Path) || (cubes.Count > 0 && !input.Named && FitsNames.ClaimsFullFrame(input.Path)));
        return link.ListTiles(cubes, choice, catalog, cancellation);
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
