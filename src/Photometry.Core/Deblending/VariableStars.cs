using Photometry.Core.Geometry;

namespace Photometry.Core.Deblending;

/// <summary>Puts sources that were found by their variation into a scene. Their variation places them better than the stacked image can.</summary>
internal static class VariableStars
{
    /// <summary>The most stars that are added to a scene, beyond its usual room.</summary>
    public const int MostAdded = 6;

    // In pixels. A star of the stacked image this near may be the source, misplaced by confusion.
    private const double FurthestMove = 0.9;

    // The rise in χ² beyond which such a star cannot be where the variation is.
    private const double LargestRise = 9;

    /// <param name="fit">The scene without them.</param>
    /// <param name="sources">Where they are, the surest first, and the radius in pixels within which a star must be the same source.</param>
    public static SceneFit Add(SceneFit fit, ReadOnlySpan<(StampPosition Position, double Tolerance)> sources)
    {
        if (sources.IsEmpty)
        {
            return fit;
        }

        var image = fit.Image;
        var fitter = new SceneFitter(image);
        var noise = IndependentNoise.WithPrfAllowance(image, fit.Confusion);
        var scene = fit.Scene;
        foreach (var (position, tolerance) in sources[..Math.Min(sources.Length, MostAdded)])
        {
            var known = Nearest(scene, position, tolerance, star => star.Known is not null);
            if (known > 0)
            {
                scene = Marked(scene, known, scene.Stars[known].Position);
                continue;
            }

            var source = new SceneStar(position, image.LeastConfusion) { Variable = true };
            var (added, cost) = fitter.Improve(scene with { Stars = [.. scene.Stars, source] }, noise, 1, fitOffset: false);
            var near = Nearest(scene, position, FurthestMove, star => star.Known is null);
            if (near == 0)
            {
                scene = added;
                continue;
            }

            var (moved, movedCost) = fitter.Improve(Marked(scene, near, position), noise, 2, fitOffset: false);
            var stacked = scene.Stars[near].Position;
            scene = movedCost < cost + LargestRise ? moved : stacked.DistanceTo(position) < tolerance ? Marked(scene, near, stacked) : added;
        }

        return fit with { Scene = scene };
    }

    private static Scene Marked(Scene scene, int index, StampPosition position) =>
        scene with { Stars = [.. scene.Stars.Select((star, i) => i == index ? star with { Position = position, Variable = true } : star)] };

    /// <summary>The index of the nearest neighbour of some kind that is not yet variable, or 0 if none is near enough.</summary>
    private static int Nearest(Scene scene, StampPosition position, double within, Predicate<SceneStar> ofKind)
    {
        var stars = scene.Stars;
        var nearest = 0;
        for (var i = 1; i < stars.Count; i++)
        {
            var distance = stars[i].Position.DistanceTo(position);
            if (distance < within && !stars[i].Variable && ofKind(stars[i]))
            {
                nearest = i;
                within = distance;
            }
        }

        return nearest;
    }
}
