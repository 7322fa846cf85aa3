using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Batches;

/// <summary>Places cutouts that do not say where they are by their sector's WCS, and tells when one that had to do without could now have it.</summary>
internal sealed class CcdPositions(IArchiveLink? archive, CancellationToken cancellation)
{
    /// <inheritdoc cref="CcdLocator" />
    public CcdPosition? Locate(Sector sector, Detector detector, SkyPosition star) => archive?.FetchWcs(new(sector, detector), cancellation).Locate(star);

    /// <summary>What to keep as a file's <see cref="State.TargetRecord.LackedWcs"/>.</summary>
    public string? LackedBy(PixelFile file) =>
        file is { Origin: null, Projection: not null, Simulated: false, Identity: { Sector: { } sector, Detector: { } detector } }
        && $"{new CubeName(sector, detector)}" is var ccd && !HasWcs(ccd) ? ccd : null;

    /// <summary>This asks the archive at most once in a run for each CCD.</summary>
    public bool HasWcs(string ccd)
    {
        try
        {
            return CubeName.Parse(ccd) is { } name && archive?.FetchWcs(name, cancellation) is not null;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
