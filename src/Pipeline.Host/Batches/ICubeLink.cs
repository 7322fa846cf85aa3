using Pipeline.Host.Inputs;
using Pipeline.Stages.Ingest.Catalogs;

namespace Pipeline.Host.Batches;

/// <summary>Turns cubes of full frames into fields. The cubes stay open until it is disposed.</summary>
internal interface ICubeLink : IDisposable
{
    /// <summary>Whether an input is a cube.</summary>
    bool IsCube(string path);

    /// <summary>
    /// Of the given cubes and those asked of the archive, every shard's tiles that hold wanted stars. A cube that cannot be opened gives
    /// one item, with its problem. Called once.
    /// </summary>
    /// <param name="paths">The cubes among the inputs.</param>
    /// <param name="choice">The stars wanted.</param>
    /// <param name="catalog">The user's catalogue; null for the TIC.</param>
    /// <param name="cancellation">Stops the requests.</param>
    List<WorkItem> ListTiles(IReadOnlyList<string> paths, StarChoice choice, Catalog? catalog, CancellationToken cancellation);
}
