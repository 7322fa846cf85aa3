using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>One of the archive's cubes: a CCD in a sector.</summary>
internal readonly record struct CubeName(Sector Sector, Detector Detector)
{
    /// <summary>The folder of the bucket that holds the mission's files.</summary>
    public const string MissionFolder = "tess/public/";

    public string FileName => $"{this}-cube.fits";

    /// <summary>Its place in the bucket.</summary>
    public string Key => $"{MissionFolder}mast/{FileName}";

    public override string ToString() => $"tess-s{Sector.Number:D4}-{Detector.Camera}-{Detector.Ccd}";
}
