using Pipeline.Stages.Fetch;
using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Templates;

namespace Pipeline.Host.Commands.Fetch;

/// <summary>Fills the cache with what a later offline run of a target needs. A fault of the disk is thrown, since it would fail every target.</summary>
/// <param name="Archive">Where it all comes from.</param>
/// <param name="Facts">For local files whose headers lack them.</param>
/// <param name="Reference">Whether to get the mission's light curve.</param>
/// <param name="Prf">Whether to get the PRF templates around the target.</param>
/// <param name="Catalog">Whether to get the TIC's stars around it.</param>
internal sealed record TargetFetcher(MastArchive Archive, SuppliedFacts Facts, bool Reference, bool Prf, bool Catalog)
{
    private readonly SectorPointings pointings = new(Archive.Connection.ForOptional(), Archive.Cache);

    /// <param name="target">A local file's has its <see cref="FetchedTarget.Pixels"/> already.</param>
    /// <param name="remote">The archive's file; null for a local one.</param>
    /// <param name="cancellation">Stops the downloads.</param>
    public async Task<FetchedTarget> FetchAsync(FetchedTarget target, IArchiveFile? remote, CancellationToken cancellation)
    {
        InputException? optionalFailure = null;
        try
        {
            if (remote is not null)
            {
                target = target with { Pixels = await Archive.PixelFileAsync(remote, null, cancellation) };
                try
                {
                    target = target with { Reference = Reference ? await Archive.LightCurveAsync(remote, null, cancellation) : null };
                }
                catch (InputException error)
                {
                    // A run can do without the light curve, but not without what follows.
                    optionalFailure = error;
                }
            }

            if (Prf || Catalog)
            {
                using var file = PixelFileReader.Read(target.Pixels!.Value.Path, remote?.AddTo(Facts) ?? Facts, locator: Locate);
                var templates = Prf ? TemplateLibrary.Needed(FieldPlace.Of(file)) : [];
                target = target with { Templates = await Task.WhenAll(templates.Select(name => Archive.TemplateAsync(name, cancellation))) };

                // A run does without the neighbours of an early cutout that has no WCS, and says so; there is nothing to fetch for it.
                var wantsStars = Catalog && (remote is null || file.Projection is not null);
                target = target with { Catalog = wantsStars ? await Archive.Neighbours.FetchAsync(TicCone.Of(file), cancellation) : null };
            }

            return target with { Error = optionalFailure };
        }
        catch (InputException error)
        {
            return target with { Error = error };
        }

        CcdPosition? Locate(Sector sector, Detector detector, SkyPosition star) => pointings.Of(new(sector, detector), cancellation).Locate(star);
    }
}
