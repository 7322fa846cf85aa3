using System.Globalization;
using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;

namespace Pipeline.Stages.Fetch;

/// <summary>A patch of the full frames that a user asks TESScut for.</summary>
internal sealed record CutoutRequest(SkyPosition Position, StampShape Shape)
{
    /// <summary>In degrees, to the 4 milliarcseconds that a name keeps.</summary>
    public string Ra => Position.RaDegrees.ToString("F6", CultureInfo.InvariantCulture);

    public string Dec => Position.DecDegrees.ToString("F6", CultureInfo.InvariantCulture);

    /// <summary>The part of a file name that stands for this request.</summary>
    public override string ToString() => $"{Ra}_{Dec}_{Shape.Width}x{Shape.Height}";
}

/// <summary>One cutout. Its name is in TESScut's style, but is made here and never taken from the server.</summary>
internal sealed record CutoutName(CutoutRequest Request, Sector Sector, Detector Detector) : IArchiveFile
{
    public string PixelFile => $"tess-s{Sector.Number:D4}-{Detector.Camera}-{Detector.Ccd}_{Request}_astrocut.fits";
}
