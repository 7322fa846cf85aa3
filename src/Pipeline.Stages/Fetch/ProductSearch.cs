using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>Finds the names of targets' pixel files: in the cache if it can, and otherwise by MAST's search. It never searches by position, which could find a neighbour.</summary>
internal sealed class ProductSearch(ArchiveConnection connection, CacheLayout cache)
{
    // A short list gets a query for each star, so that one stuck query fails one star; a long list shares them.
    private const int QueriesAList = 32;
    private const int StarsAQuery = 200;
    private const int ObservationsAQuery = 500;

    /// <summary>The files of each target, in the targets' order. A target without a sector gets every sector that has it.</summary>
    public async Task<Resolution> FindAsync(IReadOnlyList<ListedTarget> targets, Cadence cadence, CancellationToken cancellation)
    {
        var answers = new ConcurrentDictionary<ListedTarget, Resolution>();
        var batches = new List<ListedTarget[]>();
        foreach (var group in targets.Distinct().GroupBy(target => target.Sector))
        {
            var known = Known(group.Key, cadence);
            var unknown = new List<ListedTarget>();
            foreach (var target in group)
            {
                var files = Newest(known[target.Tic]);
                files = files.Count == 0 && cadence == Cadence.FullFrame && target.Sector is { } sector ? [ProductName.FullFrame(target.Tic, sector)] : files;
                if (files.Count > 0)
                {
                    answers[target] = new(files, []);
                }
                else
                {
                    unknown.Add(target);
                }
            }

            batches.AddRange(unknown.Chunk(Math.Clamp((unknown.Count + QueriesAList - 1) / QueriesAList, 1, StarsAQuery)));
        }

        var parallel = new ParallelOptions { MaxDegreeOfParallelism = connection.Options.Connections, CancellationToken = cancellation };
        await Parallel.ForEachAsync(batches, parallel, async (batch, token) => await AnswerAsync(batch, cadence, answers, token));
        return Resolution.Join([.. targets.Select(target => answers[target])]);
    }

    /// <summary>The products that need no search. Which sectors have a star changes every month, so only offline does the cache answer that.</summary>
    private ILookup<TicId, ProductName> Known(Sector? subject, Cadence cadence)
    {
        var offline = connection.Options.Offline;
        IReadOnlyList<Sector> sectors = subject is { } one ? [one] : offline ? cache.KnownSectors() : [];
        return sectors
            .SelectMany(sector => cache.KnownNames(sector)
                .Select(name => ProductName.Parse(name) is { } product && product.PixelFile == name ? product : null).OfType<ProductName>()
                .Where(product => product.Sector == sector && product.Cadence == cadence))
            .ToLookup(product => product.Tic);
    }

    private async Task AnswerAsync(ListedTarget[] batch, Cadence cadence, ConcurrentDictionary<ListedTarget, Resolution> answers, CancellationToken cancellation)
    {
        ILookup<TicId, ProductName>? found = null;
        ArchiveFault? fault = null;
        try
        {
            found = (await SearchAsync(batch, cadence, cancellation)).ToLookup(product => product.Tic);
        }
        catch (InputException error) when (error.InnerException is ArchiveFault inner)
        {
            fault = inner;
        }

        foreach (var target in batch)
        {
            var files = Newest(found?[target.Tic].Where(product => product.Cadence == cadence && product.Sector == (target.Sector ?? product.Sector)) ?? []);
            files.ForEach(cache.Remember);
            answers[target] = files.Count > 0 ? new(files, []) : new([], [Failure(target, cadence, fault)]);
        }
    }

    private async Task<List<ProductName>> SearchAsync(ListedTarget[] batch, Cadence cadence, CancellationToken cancellation)
    {
        var filters = new JsonArray(
            MastQuery.OneOf("project", "TESS"),
            MastQuery.OneOf("provenance_name", cadence == Cadence.FullFrame ? "TESS-SPOC" : "SPOC"),
            MastQuery.OneOf("dataproduct_type", "timeseries"),
            MastQuery.OneOf("target_name", batch.Select(target => target.Tic.ToString())));
        if (batch[0].Sector is { } sector)
        {
            filters.Add((JsonNode)MastQuery.OneOf("sequence_number", sector.ToString()));
        }

        if (cadence != Cadence.FullFrame)
        {
            var seconds = cadence == Cadence.TwoMinute ? 120 : 20;
            filters.Add((JsonNode)MastQuery.Between("t_exptime", seconds - 1, seconds + 1));
        }

        var subject = Describe(batch[0], cadence);
        var observations = await connection.QueryAsync(subject, "Mast.Caom.Filtered", new() { ["columns"] = "*", ["filters"] = filters }, cancellation);
        var products = new List<ProductName>();
        foreach (var ids in observations.Select(row => row.Whole("obsid")).OfType<long>().Distinct().Chunk(ObservationsAQuery))
        {
            var rows = await connection.QueryAsync(subject, "Mast.Caom.Products", new() { ["obsid"] = string.Join(',', ids) }, cancellation);
            products.AddRange(rows.Select(row => row.Text("productFilename")).Where(name => name.EndsWith("tp.fits", StringComparison.Ordinal))
                .Select(ProductName.Parse).OfType<ProductName>());
        }

        return products;
    }

    /// <summary>One a sector. Where a sector was processed twice, the later name sorts last.</summary>
    private static List<IArchiveFile> Newest(IEnumerable<ProductName> products) =>
        [.. products.GroupBy(product => product.Sector.Number).OrderBy(group => group.Key).Select(group => group.MaxBy(product => product.PixelFile, StringComparer.Ordinal)!)];

    private static RequestSubject Describe(ListedTarget target, Cadence cadence) => new(
        $"TIC {target.Tic}{(target.Sector is { } sector ? $", sector {sector}" : "")}", $"Or download its {cadence.Word()} pixel file yourself and give that file to `jointphot run`.")
    {
        IfAbsent = "Check the number and the sector, or try another --cadence, or a --cutout of the full-frame images.",
    };

    private static Unresolved Failure(ListedTarget target, Cadence cadence, ArchiveFault? fault)
    {
        fault ??= ArchiveFault.Absence($"the archive has no {cadence.Word()} pixel file of it");
        return new(SearchName.OfStar(target, cadence), fault.About(Describe(target, cadence)));
    }
}
