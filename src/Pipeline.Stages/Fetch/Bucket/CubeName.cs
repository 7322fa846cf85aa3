using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Ingest.Text;

namespace Pipeline.Stages.Fetch.Bucket;

/// <summary>One of the archive's cubes: a CCD in a sector.</summary>
internal readonly record struct CubeName(Sector Sector, Detector Detector)
{
    /// <summary>The folder of the bucket that holds the mission's files.</summary>
    public const string MissionFolder = "tess/public/";

    public string FileName => $"{this}-cube.fits";

    /// <summary>Its place in the bucket.</summary>
    public string Key => $"{MissionFolder}mast/{FileName}";

    /// <summary>Reads what <see cref="ToString"/> gives, which is the archive's name for the observation; null for any other text.</summary>
    public static CubeName? Parse(string text) => text.Split('-') is ["tess", ['s', .. var sector], var camera, var ccd]
        && (PlainNumber.Digits(sector), PlainNumber.Digits(camera), PlainNumber.Digits(ccd))
            is ( >= 1 and <= Sector.Last and var number, >= 1 and <= 4 and var cameraNumber, >= 1 and <= 4 and var ccdNumber)
        ? new(new((int)number), new((int)cameraNumber, (int)ccdNumber))
        : null;

    public override string ToString() => $"tess-s{Sector.Number:D4}-{Detector.Camera}-{Detector.Ccd}";
}
