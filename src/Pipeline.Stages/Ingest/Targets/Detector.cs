namespace Pipeline.Stages.Ingest.Targets;

/// <summary>One of the sixteen CCDs. Camera and CCD both run from 1 to 4.</summary>
internal readonly record struct Detector(int Camera, int Ccd)
{
    public static IEnumerable<Detector> All => Enumerable.Range(0, 16).Select(i => new Detector(1 + (i / 4), 1 + (i % 4)));
}
