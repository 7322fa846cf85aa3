using Pipeline.Stages.Ingest.Catalogs;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.Templates;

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

    /// <summary>The TIC's stars on and near a stamp.</summary>
    IReadOnlyList<CatalogStar> FetchNeighbours(PixelFile file, CancellationToken cancellation);
}

/// <summary>A pixel file of the archive's.</summary>
/// <param name="FileName">Names its outputs, and stands for its content: a finished target of this name is not fetched again.</param>
/// <param name="Fetch">Downloads it, while other targets are being fitted.</param>
/// <param name="Release">Called whenever its result is safe, whether this run made it or an earlier one did.</param>
internal sealed record RemoteTarget(string FileName, Func<CancellationToken, FetchedFiles> Fetch, Action? Release = null)
{
    /// <summary>Whether every shard takes it, as it must a failure that may hide targets of any shard's.</summary>
    public bool InEveryShard { get; init; }
}

/// <summary>Where a target's downloads are.</summary>
/// <param name="Pixels">The pixel file.</param>
/// <param name="Reference">The archive's light curve of it, if any. It is used unless <c>--reference</c> is given.</param>
internal sealed record FetchedFiles(string Pixels, string? Reference);
