namespace Pipeline.Stages.Ingest.Targets;

/// <summary>Which star and observation a file is of. What the file does not say is null.</summary>
/// <param name="Tic">Null in cutouts made by position.</param>
/// <param name="Sector">The observing sector.</param>
/// <param name="Detector">The camera and CCD.</param>
/// <param name="Position">The target's position at the time of the observation.</param>
/// <param name="TessMagnitude">Null where the header holds TESScut's placeholder 0.</param>
internal sealed record TargetIdentity(TicId? Tic, Sector? Sector, Detector? Detector, SkyPosition? Position, double? TessMagnitude);
