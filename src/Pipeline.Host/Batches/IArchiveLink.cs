using Pipeline.Stages.Fetch.Bucket;
using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.Cubes;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Problems;
using Pipeline.Stages.Ingest.Templates;
using Pipeline.Stages.Warnings;

namespace Pipeline.Host.Batches;

/// <summary>
/// What a batch needs of the archive. Calls block, and come from many threads at once. An exception fails the one target
/// that the call was for.
/// </summary>
internal interface IArchiveLink : IDisposable
{
    /// <summary>The targets that the command line asks of the archive, none of them downloaded yet. Called once.</summary>
    IReadOnlyList<RemoteTarget> ListTargets(CancellationToken cancellation);

    /// <summary>Puts templates that the cache lacks into it.</summary>
    void FetchTemplates(IReadOnlyList<TemplateName> missing, CancellationToken cancellation);

    /// <summary>Where a CCD pointed in a sector.</summary>
    CcdWcs FetchWcs(CubeName ccd, CancellationToken cancellation);

    /// <summary>The TIC's stars on and near a stamp.</summary>
    IReadOnlyList<CatalogStar> FetchNeighbours(PixelFile file, CancellationToken cancellation);

    /// <summary>Those stars, or else why the target must do without them.</summary>
    (IReadOnlyList<CatalogStar>? Stars, Omission? Omission) TryFetchNeighbours(PixelFile file, CancellationToken cancellation);

    /// <summary>Asks again for the neighbours that are <see cref="Omission.Awaited"/> under a name, and says whether they are now at hand.</summary>
    bool NeighboursHaveArrived(string awaited, CancellationToken cancellation);
}

/// <summary>A pixel file of the archive's.</summary>
/// <param name="FileName">Names its outputs, and stands for its content: a finished target of this name is not fetched again.</param>
/// <param name="Fetch">Downloads it, while other targets are being fitted.</param>
/// <param name="Release">Called whenever its result is safe, whether this run made it or an earlier one did.</param>
internal sealed record RemoteTarget(string FileName, Func<CancellationToken, FetchedFiles> Fetch, Action? Release = null)
{
    /// <summary>Whether every shard takes it, as it must a failure that may hide targets of any shard's.</summary>
    public bool InEveryShard { get; init; }

    /// <summary>Asks again for an <see cref="Omission.Awaited"/> part, and says whether that and the pixels are now at hand for a refit.</summary>
    public Func<string, CancellationToken, bool> HasArrived { get; init; } = (_, _) => false;
}

/// <summary>Where a target's downloads are.</summary>
/// <param name="Pixels">The pixel file.</param>
/// <param name="Facts">Those to read it with: the user's, and what the request for it said.</param>
internal sealed record FetchedFiles(string Pixels, SuppliedFacts Facts)
{
    /// <summary>The archive's light curve of it, if any. It is not fetched if <c>--reference</c> is given.</summary>
    public string? Reference { get; init; }

    /// <summary>Why there is no <see cref="Reference"/>, if the archive may have one.</summary>
    public InputException? ReferenceFailure { get; init; }

    /// <summary>For another star in the same pixels: the archive's light curve is of the file's own target.</summary>
    public FetchedFiles WithoutReference() => new(Pixels, Facts);
}

/// <summary>An optional input that a target is fitted without.</summary>
/// <param name="Warning">Says so, and why.</param>
/// <param name="Awaited">The name under which a later run asks the archive for it again; null if that cannot help.</param>
internal sealed record Omission(Warning Warning, string? Awaited)
{
    /// <summary>Stands in <see cref="Awaited"/> for the archive's light curve.</summary>
    public const string Reference = "reference";
}
