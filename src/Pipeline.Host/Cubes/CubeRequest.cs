using Pipeline.Host.Inputs;
using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Host.Cubes;

/// <summary>The cubes that a command line asks of the archive.</summary>
/// <param name="Sectors">None, with a list of stars, for every sector that saw one of them.</param>
/// <param name="Detector">Null for all sixteen.</param>
internal sealed record CubeRequest(IReadOnlyList<Sector> Sectors, Detector? Detector)
{
    /// <summary>Their names. With a list of stars, only those whose footprints may hold one.</summary>
    /// <exception cref="InputException">No sector is named, and the footprints cannot be had.</exception>
    public List<CubeName> Resolve(StarChoice choice, WantedStars stars, ArchiveConnection archive, CancellationToken cancellation)
    {
        var detectors = Detector is { } one ? [one] : Stages.Ingest.Targets.Detector.All.ToList();
        List<CubeName> named = [.. Sectors.SelectMany(sector => detectors.Select(detector => new CubeName(sector, detector)))];
        if (choice.List is null || (Sectors.Count > 0 && Detector is not null))
        {
            return named;
        }

        List<Footprint> footprints;
        try
        {
            footprints = Footprint.Fetch(archive, cancellation);
        }
        catch (InputException) when (Sectors.Count > 0)
        {
            // They only save opening each cube for its WCS.
            return named;
        }

        var candidates = Sectors.Count > 0 ? named : [.. footprints.Select(footprint => footprint.Cube).Where(cube => detectors.Contains(cube.Detector))];
        var elsewhere = footprints.Where(footprint => candidates.Contains(footprint.Cube) && !stars.MayBeIn(footprint)).Select(footprint => footprint.Cube);
        return [.. candidates.Except(elsewhere).OrderBy(cube => cube.FileName, StringComparer.Ordinal)];
    }
}
