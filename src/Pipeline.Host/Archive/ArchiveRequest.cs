using Pipeline.Host.Cli;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Archive;

/// <summary>What a command line asks of the archive.</summary>
internal sealed record ArchiveRequest
{
    public required IReadOnlyList<ListedTarget> Stars { get; init; }

    public required IReadOnlyList<BulkScript> Scripts { get; init; }

    public required IReadOnlyList<CutoutRequest> Cutouts { get; init; }

    /// <summary>Narrows the rest; none means every sector. With nothing else, asks for all their targets.</summary>
    public required IReadOnlyList<Sector> Sectors { get; init; }

    public required Cadence Cadence { get; init; }

    public bool IsWholeSectors => Stars.Count + Scripts.Count + Cutouts.Count == 0;

    /// <summary>Finds the files' names. Nothing is downloaded but lists.</summary>
    /// <exception cref="UsageException">The sectors leave nothing of the lists.</exception>
    public async Task<Resolution> ResolveAsync(MastArchive archive, Action<string> warn, CancellationToken cancellation)
    {
        var parts = new List<Resolution>();
        foreach (var sector in IsWholeSectors ? Sectors : [])
        {
            try
            {
                parts.Add(await archive.Sectors.ListAsync(sector, Cadence, cancellation));
            }
            catch (InputException error)
            {
                parts.Add(new([], [new(SearchName.OfSector(sector, Cadence), error)]));
            }
        }

        var stars = Stars.SelectMany(star => star.Sector is null && Sectors.Count > 0 ? Sectors.Select(sector => star with { Sector = sector }) : [star]);
        parts.Add(await archive.Search.FindAsync([.. stars.Where(star => Takes(star.Sector))], Cadence, cancellation));
        foreach (var script in Scripts)
        {
            parts.Add(new([.. script.Products.Where(product => Takes(product.Sector))], []));
            if (script.OtherDownloads > 0)
            {
                warn($"The script's downloads of other things than SPOC pixel files and light curves are passed over ({script.OtherDownloads} lines).");
            }
        }

        foreach (var cutout in Cutouts)
        {
            parts.Add(await archive.Cutouts.FindAsync(cutout, Sectors, cancellation));
        }

        return Resolution.Join(parts) is var all && all.Files.Count + all.Failures.Count > 0 ? all
            : throw new UsageException("None of the listed targets is in a sector that --sector names. Change it, or leave it out.");
    }

    private bool Takes(Sector? sector) => Sectors.Count == 0 || Sectors.Contains(sector!.Value);
}
