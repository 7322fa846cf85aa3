using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.Theory;

/// <summary>An isolated star on a stamp with a flat sky.</summary>
/// <param name="Prf">How its light spreads over the pixels.</param>
/// <param name="Shape">The stamp; one row high for the one-dimensional case.</param>
/// <param name="Position">Where the star is.</param>
/// <param name="Flux">Its total flux, in electrons.</param>
/// <param name="Background">Each pixel's electrons from sky and dark current, plus its read-noise variance.</param>
public sealed record PointSource(IPixelResponse Prf, StampShape Shape, StampPosition Position, double Flux, double Background)
{
    /// <summary>All of the stamp's pixels, row after row.</summary>
    /// <exception cref="ArgumentException">The stamp is empty, or the flux or background is out of range.</exception>
    public PixelSet Pixels()
    {
        Require.That(Shape is { Width: > 0, Height: > 0 }, "The stamp must have at least one pixel.");
        var shares = new double[Shape.PixelCount];
        Prf.Render(Shape, Position, shares);
        return new(shares, Flux, Background);
    }

    /// <summary>The indices of a square aperture around the star's own pixel, as far as it lies on the stamp.</summary>
    /// <param name="width">The square's side, in pixels; odd.</param>
    /// <exception cref="ArgumentException">The width is not a positive odd number.</exception>
    public int[] Aperture(int width)
    {
        Require.That(width > 0 && width % 2 == 1, $"An aperture must be an odd number of pixels wide, not {width}.");
        var (x, y) = (Math.Floor(Position.X + 0.5), Math.Floor(Position.Y + 0.5));
        return Where(at => Math.Abs(at.X - x) <= width / 2 && Math.Abs(at.Y - y) <= width / 2);
    }

    /// <summary>The indices of the stamp's outer ring, or of the two ends of a single row.</summary>
    /// <param name="depth">The ring's thickness, in pixels.</param>
    public int[] Rim(int depth) => Where(at =>
        at.X < depth || at.X >= Shape.Width - depth || (Shape.Height > 1 && (at.Y < depth || at.Y >= Shape.Height - depth)));

    private int[] Where(Func<StampPosition, bool> chosen) => [.. Enumerable.Range(0, Shape.PixelCount).Where(pixel => chosen(Shape.PositionOf(pixel)))];
}
