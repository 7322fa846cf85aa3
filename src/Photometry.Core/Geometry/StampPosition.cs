namespace Photometry.Core.Geometry;

/// <summary>A position on a stamp, in pixels. Zero-based, with whole numbers at pixel centres.</summary>
/// <param name="X">Along a row, towards higher columns.</param>
/// <param name="Y">Along a column, towards higher rows.</param>
public readonly record struct StampPosition(double X, double Y)
{
    /// <summary>The distance to another place, in pixels.</summary>
    public double DistanceTo(StampPosition other) => Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));

    /// <summary>This place moved by a number of pixels on each axis.</summary>
    public StampPosition Offset(double dx, double dy) => new(X + dx, Y + dy);
}
