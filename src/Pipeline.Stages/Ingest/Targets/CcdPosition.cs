using Photometry.Core.Geometry;

namespace Pipeline.Stages.Ingest.Targets;

/// <summary>A position in one-based full-frame coordinates: science pixels are columns 45-2092 and rows 1-2048.</summary>
internal readonly record struct CcdPosition(double Column, double Row)
{
    public const int FrameColumns = 2136;
    public const int FrameRows = 2078;

    /// <summary>Whether it is in a full frame, or within a pixel of one.</summary>
    public bool IsInFrame => Column is >= 0 and <= FrameColumns + 1 && Row is >= 0 and <= FrameRows + 1;

    /// <summary>Whether it is in the imaging area. The rest of the frame is overscan and smear rows.</summary>
    public bool IsLit => Column is >= 44.5 and <= 2092.5 && Row is >= 0.5 and <= 2048.5;

    /// <summary>The output that reads its column, or the nearest: 0 to 3 for A to D.</summary>
    public int Output => Math.Clamp((int)Math.Floor((Column - 44.5) / 512), 0, 3);

    /// <summary>A position on a stamp whose pixel (0, 0) is here.</summary>
    public CcdPosition Plus(StampPosition place) => new(Column + place.X, Row + place.Y);

    /// <summary>Where a stamp's pixel (0, 0) is, to the nearest pixel, if a place on it is here.</summary>
    public CcdPosition OriginFor(StampPosition place) => new(Math.Round(Column - place.X), Math.Round(Row - place.Y));
}
