namespace Pipeline.Stages.Settings;

/// <summary>A span of BJD − 2457000, in days.</summary>
internal readonly record struct TimeWindow(double Start, double End);
