using System.Numerics;
using Photometry.Core.Geometry;

namespace Pipeline.Stages.Fitting.Saturation;

/// <summary>Which pixels of a median image are saturated, and by which star.</summary>
/// <param name="Trail">The saturated pixels that are joined to the target; empty if it is not saturated.</param>
/// <param name="Spoiled">For each pixel, whether it is part of another star's bleed trail, or takes the overflow at its end.</param>
internal sealed record SaturationMap(int[] Trail, bool[] Spoiled)
{
    /// <summary>In e-/s with the sky. A full well of about 200,000 e- in a 2-second frame, less a margin for the spread among CCDs.</summary>
    public const double Level = 9e4;

    // In pixels: how far the brightest pixel of a barely saturated star can be from its WCS position.
    private const double PeakReach = 1.1;

    public bool TargetSaturated => Trail.Length > 0;

    public static SaturationMap Of(StampShape shape, ReadOnlySpan<double> medianImage, StampPosition target)
    {
        var unvisited = new bool[shape.PixelCount];
        for (var pixel = 0; pixel < unvisited.Length; pixel++)
        {
            unvisited[pixel] = medianImage[pixel] > Level;
        }

        List<int> trail = [];
        var spoiled = new bool[shape.PixelCount];
        for (int seed; (seed = Array.IndexOf(unvisited, true)) >= 0;)
        {
            var patch = TakePatch(shape, unvisited, seed);
            if (patch.Exists(pixel => Covers(shape.PositionOf(pixel), target)) || Centre(shape, patch).DistanceTo(target) <= PeakReach)
            {
                trail.AddRange(patch);
                continue;
            }

            // Charge bleeds along columns.
            foreach (var pixel in patch)
            {
                spoiled[pixel] = true;
                spoiled[pixel >= shape.Width ? pixel - shape.Width : pixel] = true;
                spoiled[pixel + shape.Width < spoiled.Length ? pixel + shape.Width : pixel] = true;
            }
        }

        return new([.. trail], spoiled);
    }

    /// <summary>A copy of some images with NaN for each saturated pixel, and for those above and below that take its overflow.</summary>
    public static T[] WithoutSaturatedPixels<T>(StampShape shape, ReadOnlySpan<T> images)
        where T : IFloatingPointIeee754<T>
    {
        var level = T.CreateChecked(Level);
        var copy = images.ToArray();
        for (var at = 0; at < images.Length; at++)
        {
            if (images[at] > level)
            {
                var row = at % shape.PixelCount / shape.Width;
                copy[at] = T.NaN;
                copy[row > 0 ? at - shape.Width : at] = T.NaN;
                copy[row < shape.Height - 1 ? at + shape.Width : at] = T.NaN;
            }
        }

        return copy;
    }

    /// <summary>The mean position of some pixels.</summary>
    public static StampPosition Centre(StampShape shape, IReadOnlyList<int> pixels) =>
        new(pixels.Average(pixel => shape.PositionOf(pixel).X), pixels.Average(pixel => shape.PositionOf(pixel).Y));

    private static bool Covers(StampPosition pixel, StampPosition place) => Math.Abs(pixel.X - place.X) <= 0.5 && Math.Abs(pixel.Y - place.Y) <= 0.5;

    private static List<int> TakePatch(StampShape shape, bool[] unvisited, int seed)
    {
        List<int> patch = [seed];
        unvisited[seed] = false;
        for (var i = 0; i < patch.Count; i++)
        {
            var pixel = patch[i];
            var x = patch[i] % shape.Width;
            foreach (var next in (ReadOnlySpan<int>)[pixel - shape.Width, pixel + shape.Width, x > 0 ? pixel - 1 : -1, x < shape.Width - 1 ? pixel + 1 : -1])
            {
                if (next >= 0 && next < unvisited.Length && unvisited[next])
                {
                    unvisited[next] = false;
                    patch.Add(next);
                }
            }
        }

        return patch;
    }
}
