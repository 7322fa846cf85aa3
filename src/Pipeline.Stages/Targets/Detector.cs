namespace Pipeline.Stages.Targets;

/// <summary>One of the sixteen CCDs. Camera and CCD both run from 1 to 4.</summary>
internal readonly record struct Detector(int Camera, int Ccd);
