namespace Photometry.Core.Geometry;

/// <summary>The size of a stamp. Images are stored row after row: pixel (x, y) has index y × Width + x.</summary>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows.</param>
public readonly record struct StampShape(int Width, int Height)
{
    /// <summary>The number of pixels.</summary>
    public int PixelCount => Width * Height;

    /// <summary>The geometric centre.</summary>
    public StampPosition Centre => new((Width - 1) / 2.0, (Height - 1) / 2.0);

    /// <summary>The centre of the pixel with the given index.</summary>
    public StampPosition PositionOf(int pixel) => new(pixel % Width, pixel / Width);

    /// <summary>The index of the pixel nearest to a place.</summary>
    internal int IndexOf(StampPosition place) =>
        ((int)Math.Clamp(Math.Round(place.Y), 0, Height - 1) * Width) + (int)Math.Clamp(Math.Round(place.X), 0, Width - 1);

    /// <summary>Whether a place lies on one of the stamp's pixels.</summary>
    public bool Contains(StampPosition position) =>
        position.X >= -0.5 && position.X <= Width - 0.5 && position.Y >= -0.5 && position.Y <= Height - 0.5;
}
