using Photometry.Core.Geometry;

namespace Photometry.Core.Imaging;

/// <summary>A rectangle of a stamp's pixels, with its own zero-based positions.</summary>
/// <param name="Stamp">The whole stamp.</param>
/// <param name="Shape">The rectangle's size.</param>
/// <param name="Left">Its first column.</param>
/// <param name="Top">Its first row.</param>
internal readonly record struct StampWindow(StampShape Stamp, StampShape Shape, int Left, int Top)
{
    /// <summary>The largest rectangle with no longer side than <paramref name="side"/>, as nearly centred on a place as fits.</summary>
    public static StampWindow Around(StampShape stamp, StampPosition centre, int side)
    {
        var shape = new StampShape(Math.Min(side, stamp.Width), Math.Min(side, stamp.Height));
        return new(stamp, shape, Start(centre.X, shape.Width, stamp.Width), Start(centre.Y, shape.Height, stamp.Height));

        static int Start(double centre, int length, int whole) => (int)Math.Clamp(Math.Round(centre - ((length - 1) / 2.0)), 0, whole - length);
    }

    public StampPosition FromStamp(StampPosition position) => position.Offset(-Left, -Top);

    public StampPosition ToStamp(StampPosition position) => position.Offset(Left, Top);

    /// <summary>Copies the window's pixels out of an image of the stamp.</summary>
    public void Cut<T>(ReadOnlySpan<T> stamp, Span<T> window)
    {
        for (var y = 0; y < Shape.Height; y++)
        {
            stamp.Slice(((Top + y) * Stamp.Width) + Left, Shape.Width).CopyTo(window[(y * Shape.Width)..]);
        }
    }

    /// <summary>The same, as a new image.</summary>
    public T[] Cut<T>(ReadOnlySpan<T> stamp)
    {
        var window = new T[Shape.PixelCount];
        Cut(stamp, window);
        return window;
    }

    /// <summary>The window's part of every frame. A window that is the whole stamp shares the cube's memory.</summary>
    public PixelCube Cut(PixelCube cube)
    {
        if (Shape == Stamp)
        {
            return cube;
        }

        var rates = GC.AllocateUninitializedArray<float>((cube.FrameCount * Shape.PixelCount) + PixelCube.Padding);
        for (var frame = 0; frame < cube.FrameCount; frame++)
        {
            Cut(cube.Frame(frame), rates.AsSpan(frame * Shape.PixelCount));
        }

        return new(Shape, cube.FrameCount, rates.AsMemory(..^PixelCube.Padding));
    }
}
