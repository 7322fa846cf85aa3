namespace Pipeline.Stages.Ingest.Targets;

/// <summary>ICRS coordinates.</summary>
internal readonly record struct SkyPosition(double RaDegrees, double DecDegrees);
