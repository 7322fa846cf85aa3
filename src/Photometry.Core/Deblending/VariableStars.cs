using Photometry.Core.Geometry;

namespace Photometry.Core.Deblending;

/// <summary>Puts sources that were found by their variation into a scene. Their variation places them better than the stacked image can.</summary>
internal static class VariableStars
{
    // In pixels: how near a catalogue's star, or one of the stacked image, must be to be the same source.
    private const double SameCatalogueStar = 0.3;
    private const double SameStar = 0.9;

    // The rise in χ² beyond which a star of the stacked image cannot be where the variation is, and so is another star.
    private const double LargestRise = 9;

    /// <param name="fit">The scene without them.</param>
    /// <param name="positions">Where they are, the surest first.</param>
    /// <param name="noise">The stacked image's noise about that scene.</param>
    public static SceneFit Add(SceneFit fit, IEnumerable<StampPosition> positions, IImageNoise noise)
    {
        var fitter = new SceneFitter(fit.Image with { Prf = fit.Prf }, SearchRoom);
        var scene = fit.Scene;
        foreach (var position in positions)
        {
            var stars = scene.Stars.ToList();
            var known = Nearest(stars, position, SameCatalogueStar, star => star.Known is not null);
            if (known > 0)
            {
                stars[known] = stars[known] with { Variable = true };
                scene = scene with { Stars = stars };
                continue;
            }

            var (added, cost) = fitter.Improve(scene with { Stars = [.. stars, new(position, fit.Image.LeastConfusion) { Variable = true }] }, noise, 1, fitOffset: false);
            var same = Nearest(stars, position, SameStar, star => star.Known is null);
            if (same > 0)
            {
                stars[same] = stars[same] with { Position = position, Variable = true };
                var (moved, movedCost) = fitter.Improve(scene with { Stars = stars }, noise, 2, fitOffset: false);
                added = movedCost < cost + LargestRise ? moved : added;
            }

            scene = added;
        }

        return fit with { Scene = scene };
    }

    private const int SearchRoom = 8;

    /// <summary>The index of the nearest neighbour of some kind that is not yet variable, or 0 if none is near enough.</summary>
    private static int Nearest(List<SceneStar> stars, StampPosition position, double within, Predicate<SceneStar> ofKind)
    {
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
