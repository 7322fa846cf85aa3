using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>One row of a catalogue.</summary>
/// <param name="Name">Such as "TIC 25155310".</param>
/// <param name="Tic">Its TIC number, where the catalogue gives one.</param>
/// <param name="Place">Its direction at epoch 2000.0.</param>
/// <param name="Motion">Its proper motion, in radians a year.</param>
/// <param name="TessMagnitude">Given or estimated; null if neither is possible.</param>
/// <param name="IsSpurious">Whether the TIC marks it an artefact or a duplicate.</param>
/// <param name="DuplicateOf">For a duplicate, the row that stands for the same star.</param>
internal sealed record CatalogEntry(string Name, TicId? Tic, SkyVector Place, SkyVector Motion, double? TessMagnitude, bool IsSpurious, TicId? DuplicateOf)
{
    /// <summary>The epoch of <see cref="Place"/>, and of the TIC's positions, as a Julian year.</summary>
    public const double Epoch = 2000;

    public SkyVector At(double julianYear) => Place.Plus(Motion, julianYear - Epoch);
}
