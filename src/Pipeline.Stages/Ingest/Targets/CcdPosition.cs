namespace Pipeline.Stages.Ingest.Targets;

/// <summary>A place in one-based full-frame coordinates: science pixels are columns 45-2092 and rows 1-2048.</summary>
internal readonly record struct CcdPosition(double Column, double Row);
