namespace Pipeline.Stages.Targets;

/// <summary>ICRS coordinates.</summary>
internal readonly record struct SkyPosition(double RaDegrees, double DecDegrees);
