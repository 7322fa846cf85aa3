using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>Every target of a sector, from MAST's bulk script for SPOC, or from its list of targets for TESS-SPOC.</summary>
internal sealed class SectorLists(ArchiveConnection connection, CacheLayout cache, Action<string> warn)
{
    /// <exception cref="InputException">The sector's list is neither in the cache nor obtainable.</exception>
    public async Task<Resolution> ListAsync(Sector sector, Cadence cadence, CancellationToken cancellation)
    {
        var script = $"tesscurl_sector_{sector}_{(cadence == Cadence.TwentySecond ? "fast-tp" : "tp")}.sh";
        var (url, name) = cadence == Cadence.FullFrame
            ? (connection.FilesUrl($"hlsps/tess-spoc/target_lists/s{sector.Number:D4}.csv"), $"tess-spoc_s{sector.Number:D4}.csv")
            : (connection.FilesUrl($"missions/tess/download_scripts/sector/{script}"), script);
        var path = Path.Combine(cache.Lists, name);
        var subject = new RequestSubject($"The list of sector {sector}'s {cadence.Word()} targets", $"Or save {url} as {path}.")
        {
            IfAbsent = "Check that the sector has been released at that cadence.",
        };
        try
        {
            await new Download(url, path, subject, partial => Read(partial.Path, sector, cadence)) { MaxBytes = 256 << 20, MaxAge = TimeSpan.FromDays(1) }
                .RunAsync(connection, cancellation);
        }
        catch (InputException error) when (File.Exists(path))
        {
            warn($"{subject.Name} could not be refreshed: {error.Cause}. The copy in {path} is used.");
        }

        return new(Read(path, sector, cadence), []);
    }

    private static IReadOnlyList<ProductName> Read(string path, Sector sector, Cadence cadence)
    {
        var products = cadence == Cadence.FullFrame ? [.. TargetList.Read(path).Stars.Select(target => ProductName.FullFrame(target.Tic, sector))] : BulkScript.Read(path).Products;
        return products.FirstOrDefault(product => product.Sector != sector || product.Cadence != cadence) is { } stray
            ? throw new InputException(ProblemKind.WrongProduct, path, $"it names {stray.PixelFile}, which is of another sector or cadence", "Delete it.")
            : products;
    }
}
