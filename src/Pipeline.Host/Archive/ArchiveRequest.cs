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

    public required IReadOnlyList<ListedName> Names { get; init; }

    public required IReadOnlyList<BulkScript> Scripts { get; init; }

    /// <summary>Each in one sector, or (null) in whichever apply.</summary>
    public required IReadOnlyList<(CutoutRequest Cutout, Sector? Sector)> Cutouts { get; init; }

    /// <summary>Narrows the rest; none means every sector. With nothing else, asks for all their targets.</summary>
    public required IReadOnlyList<Sector> Sectors { get; init; }

    public required Cadence Cadence { get; init; }

    public bool IsWholeSectors => Stars.Count + Names.Count + Scripts.Count + Cutouts.Count == 0;

    /// <summary>Finds the files' names. Nothing is downloaded but lists.</summary>
    /// <exception cref="UsageException">The sectors leave nothing of the lists.</exception>
    public async Task<Resolution> ResolveAsync(MastArchive archive, CliContext context, CancellationToken cancellation)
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

        var stars = Stars.ToList();
        foreach (var named in Names.Where(star => Takes(star.Sector)).GroupBy(star => star.Name))
        {
            try
            {
                var found = await archive.Names.ResolveAsync(named.Key, cancellation);
                context.ReportNote(found.Describe(named.Key));
                if (found.Doubt(named.Key) is { } doubt)
                {
                    context.ReportWarning(doubt);
                }

                stars.AddRange(named.Select(star => new ListedTarget(found.Tic, star.Sector)));
            }
            catch (InputException error)
            {
                parts.Add(new([], [new(SearchName.OfName(named.Key), error)]));
            }
        }

        var inSectors = stars.SelectMany(star => star.Sector is null && Sectors.Count > 0 ? Sectors.Select(sector => star with { Sector = sector }) : [star]);
        parts.Add(await archive.Search.FindAsync([.. inSectors.Where(star => Takes(star.Sector))], Cadence, cancellation));
        foreach (var script in Scripts)
        {
            parts.Add(new([.. script.Products.Where(product => Takes(product.Sector))], []));
            if (script.OtherDownloads > 0)
            {
                context.ReportWarning($"The script's downloads other than SPOC pixel files and light curves are skipped ({script.OtherDownloads} lines).");
            }
        }

        // One search of a position serves all its sectors.
        foreach (var position in Cutouts.Where(cutout => Takes(cutout.Sector)).GroupBy(cutout => cutout.Cutout, cutout => cutout.Sector))
        {
            parts.Add(await archive.Cutouts.FindAsync(position.Key, position.Contains(null) ? Sectors : [.. position.OfType<Sector>().Distinct()], cancellation));
        }

        var all = Resolution.Join(parts);
        return all.Files.Count + all.Failures.Count > 0 ? all
            : throw new UsageException("None of the listed targets is in a sector that --sector names. Change it, or leave it out.");
    }

    /// <summary>The whole request, with what is in its lists.</summary>
    public override string ToString() => string.Join(
        '\n',
        Cadence,
        string.Join(' ', Sectors),
        string.Join(' ', Stars),
        string.Join(' ', Names),
        string.Join(' ', Cutouts),
        string.Join(' ', Scripts.SelectMany(script => script.Products).Select(product => product.PixelFile)));

    private bool Takes(Sector? sector) => Sectors.Count == 0 || sector is null || Sectors.Contains(sector.Value);
}
