using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Ingest.Catalogs;

/// <summary>A catalogue star near a stamp.</summary>
/// <param name="Name">Such as "TIC 25155310" or "Gaia 4666498154837086208".</param>
/// <param name="Tic">Its TIC number, where the catalogue gives one.</param>
/// <param name="Position">Its position at the time of the observation, with proper motion applied.</param>
/// <param name="TessMagnitude">Given, or estimated from Gaia's bands; null if neither is possible.</param>
internal sealed record CatalogStar(string Name, TicId? Tic, SkyPosition Position, double? TessMagnitude);
