using Photometry.Core.Geometry;
using Photometry.Core.Imaging;

namespace Photometry.Core.Fields;

/// <summary>A part of a field that is fitted by itself, so that the cost grows only as the area.</summary>
/// <param name="Core">The pixels that it answers for. Each pixel of the field is in one core.</param>
/// <param name="Window">The pixels that it is fitted to: the core and a margin. All the windows of a field have one shape.</param>
internal sealed record Patch(StampWindow Core, StampWindow Window)
{
    public StampPosition Centre => Core.ToStamp(Core.Shape.Centre);

    /// <summary>Divides a field into nearly equal cores, row after row. A field that fits in one window is one patch.</summary>
    public static Patch[] Cover(StampShape field, int coreSide, int margin)
    {
        var (across, down) = (Parts(field.Width), Parts(field.Height));
        var shape = new StampShape(Side(field.Width, across), Side(field.Height, down));
        var patches = new Patch[across * down];
        for (var i = 0; i < patches.Length; i++)
        {
            var (row, column) = Math.DivRem(i, across);
            var (left, top) = (column * field.Width / across, row * field.Height / down);
            var core = new StampShape(((column + 1) * field.Width / across) - left, ((row + 1) * field.Height / down) - top);
            var (x, y) = (Math.Clamp(left - margin, 0, field.Width - shape.Width), Math.Clamp(top - margin, 0, field.Height - shape.Height));
            patches[i] = new(new(field, core, left, top), new(field, shape, x, y));
        }

        return patches;

        int Parts(int length) => length <= coreSide + (2 * margin) ? 1 : (length + coreSide - 1) / coreSide;

        int Side(int length, int parts) => Math.Min(((length + parts - 1) / parts) + (2 * margin), length);
    }

    /// <summary>Whether it answers for a place: one on its core, or off the field beside it.</summary>
    public bool Owns(StampPosition place)
    {
        var x = (int)Math.Clamp(Math.Floor(place.X + 0.5), 0, Core.Stamp.Width - 1) - Core.Left;
        var y = (int)Math.Clamp(Math.Floor(place.Y + 0.5), 0, Core.Stamp.Height - 1) - Core.Top;
        return x >= 0 && x < Core.Shape.Width && y >= 0 && y < Core.Shape.Height;
    }

    /// <summary>Whether its window has a pixel that is not left out.</summary>
    public bool Sees(FieldImage image) => Array.Exists(Window.Cut(image.Rates.Span), double.IsFinite);
}
