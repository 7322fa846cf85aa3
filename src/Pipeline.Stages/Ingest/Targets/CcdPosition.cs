using Photometry.Core.Geometry;

namespace Pipeline.Stages.Ingest.Targets;

/// <summary>A position in one-based full-frame coordinates: science pixels are columns 45-2092 and rows 1-2048.</summary>
internal readonly record struct CcdPosition(double Column, double Row)
{
    /// <summary>Whether it is in the imaging area. The rest of the frame is overscan and smear rows.</summary>
    public bool IsLit => Column is >= 44.5 and <= 2092.5 && Row is >= 0.5 and <= 2048.5;

    /// <summary>The output that reads its column, or the nearest: 0 to 3 for A to D.</summary>
    public int Output => Math.Clamp((int)Math.Floor((Column - 44.5) / 512), 0, 3);

    /// <summary>A position on a stamp whose pixel (0, 0) is here.</summary>
    public CcdPosition Plus(StampPosition place) => new(Column + place.X, Row + place.Y);
}
