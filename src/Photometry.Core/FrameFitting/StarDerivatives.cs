using Photometry.Core.Algebra;
using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Prf;

namespace Photometry.Core.FrameFitting;

/// <summary>A scene's stars at one pointing, with their first and second derivatives by position: x, y, xx, yy and xy.</summary>
internal sealed class StarDerivatives
{
    private const int RowsPerStar = 1 + Term.Motions;

    // In pixels. Real stars move more smoothly than the mission's tables, whose roughness a narrower difference would copy.
    private const double DifferenceStep = 0.25;

    // Each varying star's shares and their derivatives, and last the same for the light of all the steady stars together.
    private readonly RowMatrix byStar;

    /// <param name="fit">The scene.</param>
    /// <param name="varying">Its stars whose flux may vary, ascending.</param>
    /// <param name="dx">How far the stars have moved along a row, in pixels.</param>
    /// <param name="dy">The same along a column.</param>
    public StarDerivatives(SceneFit fit, List<int> varying, double dx, double dy)
    {
        var slots = varying.Count + 1;
        byStar = new(slots * RowsPerStar, fit.Image.Shape.PixelCount);
        for (var i = 0; i < fit.Scene.Stars.Count; i++)
        {
            var star = fit.Scene.Stars[i];
            var slot = varying.IndexOf(i);
            Add(fit.Prf, fit.Image.Shape, star.Position.Offset(dx, dy), slot < 0 ? star.Flux : 1, byStar, (slot < 0 ? slots - 1 : slot) * RowsPerStar);
        }
    }

    /// <summary>Adds a varying star's shares to an image, given 1 and then its motions from this pointing.</summary>
    public void AddShares(int slot, ReadOnlySpan<double> motions, Span<double> image) => byStar.Accumulate(motions, image, slot * RowsPerStar);

    /// <summary>Adds all the stars' derivative by one motion to an image, given the varying stars' fluxes and then 1.</summary>
    public void AddMotion(int motion, ReadOnlySpan<double> fluxes, Span<double> image) => byStar.Accumulate(fluxes, image, 1 + motion, RowsPerStar);

    /// <summary>Adds one star's light to a row of a matrix, and its five derivatives to the rows that follow.</summary>
    public static void Add(IPixelResponse prf, StampShape shape, StampPosition star, double flux, RowMatrix sums, int row)
    {
        var pixels = shape.PixelCount;
        ReadOnlySpan<(int X, int Y)> offsets = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)];
        Span<double> drawn = stackalloc double[offsets.Length * pixels];
        for (var i = 0; i < offsets.Length; i++)
        {
            prf.Render(shape, star.Offset(offsets[i].X * DifferenceStep, offsets[i].Y * DifferenceStep), drawn.Slice(i * pixels, pixels));
        }

        Span<double> shares = sums[row], x = sums[row + 1], y = sums[row + 2], xx = sums[row + 3], yy = sums[row + 4], xy = sums[row + 5];
        var slope = flux / (2 * DifferenceStep);
        var curvature = flux / (DifferenceStep * DifferenceStep);
        for (var pixel = 0; pixel < pixels; pixel++)
        {
            var here = drawn[pixel];
            var right = drawn[pixels + pixel];
            var left = drawn[(2 * pixels) + pixel];
            var up = drawn[(3 * pixels) + pixel];
            var down = drawn[(4 * pixels) + pixel];
            var diagonal = drawn[(5 * pixels) + pixel] + drawn[(6 * pixels) + pixel];
            shares[pixel] += flux * here;

            // A table's edge is a step, not a slope.
            if (right != 0 && left != 0 && up != 0 && down != 0)
            {
                x[pixel] += slope * (right - left);
                y[pixel] += slope * (up - down);
                xx[pixel] += curvature * (right + left - (2 * here));
                yy[pixel] += curvature * (up + down - (2 * here));
                xy[pixel] += curvature * (diagonal - right - left - up - down + (2 * here)) / 2;
            }
        }
    }
}
