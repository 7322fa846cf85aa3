using Photometry.Core.Deblending;
using Photometry.Core.Geometry;
using Photometry.Core.Imaging;
using Photometry.Core.Variability;

namespace Photometry.Core.Fields;

/// <summary>A source that varies, and whose it is.</summary>
/// <param name="Source">Where in the field its variation is centred.</param>
/// <param name="Star">The index of the star that is there; null if the stacked image shows none.</param>
/// <param name="Owner">The index of the listed star that reports it, which is that one or one too near to tell from it; null if there is none.</param>
internal sealed record FieldVariable(VariableSource Source, int? Star, int? Owner);

/// <summary>Searches a field for variable sources once, patch by patch, and gives each to one star.</summary>
internal static class FieldVariables
{
    // In pixels. Two patches may each put a source at their border just beyond it.
    private const double Overlap = 0.3;

    // A source's tolerance, in standard deviations of its position.
    private const double ToleranceSigmas = 2.5;

    /// <param name="scene">The field.</param>
    /// <param name="search">Cuts a window's frames out, and searches them with its scene. It is called on several threads.</param>
    /// <param name="parallel">The threads to use.</param>
    public static List<FieldVariable> Find(FieldScene scene, Func<StampWindow, SceneFit, IEnumerable<VariableSource>> search, ParallelOptions parallel)
    {
        var patches = Array.FindAll(Patch.Cover(scene.Stack.Shape, FieldConstants.CoreSide, FieldConstants.Margin), patch => patch.Sees(scene.Clean));
        var found = new List<VariableSource>[patches.Length];
        Parallel.For(0, patches.Length, parallel, i =>
        {
            var patch = patches[i];
            found[i] = [.. search(patch.Window, scene.Cut(patch.Window, [Brightest(scene, patch)]))
                .Select(source => source with { Position = patch.Window.ToStamp(source.Position) })
                .Where(source => IsNear(patch, source.Position))];
        });

        var variables = new List<FieldVariable>();
        foreach (var source in found.SelectMany(sources => sources).OrderByDescending(source => source.Contrast))
        {
            var star = Likeliest(scene.Sources, source, source.Tolerance, _ => true);
            if (!variables.Exists(other => other.Source.Position.DistanceTo(source.Position) < SearchConstants.LeastSeparation || (star ?? -1) == other.Star))
            {
                var owner = star is { } index && scene.Sources[index].Listed is not null
                    ? star
                    : Likeliest(scene.Sources, source, SearchConstants.LeastSeparation, other => other.Listed is not null);
                variables.Add(new(source, star, owner));
            }
        }

        return variables;
    }

    private static bool IsNear(Patch patch, StampPosition place) =>
        patch.Owns(new(place.X - Math.Clamp(place.X - patch.Centre.X, -Overlap, Overlap), place.Y - Math.Clamp(place.Y - patch.Centre.Y, -Overlap, Overlap)));

    /// <summary>The star that stands as the search's target. Its variation is the hardest to tell from the pointing's.</summary>
    private static SceneStar Brightest(FieldScene scene, Patch patch)
    {
        var brightest = new SceneStar(patch.Centre, 1);
        foreach (var index in scene.Sources.Lighting(patch.Core))
        {
            var star = scene.Sources[index];
            var isInside = patch.Core.Shape.Contains(patch.Core.FromStamp(star.Position));
            brightest = isInside && star.Flux > brightest.Flux ? new(star.Position, star.Flux) : brightest;
        }

        return brightest;
    }

    /// <summary>A brighter star needs to vary by a smaller share of itself, so the odds of each are in proportion to its flux.</summary>
    private static int? Likeliest(SourceGrid stars, VariableSource source, double radius, Predicate<FieldSource> ofKind)
    {
        int? likeliest = null;
        var best = double.NegativeInfinity;
        foreach (var index in stars.Near(source.Position, radius))
        {
            var sigmas = ToleranceSigmas * stars[index].Position.DistanceTo(source.Position) / source.Tolerance;
            var odds = Math.Log(Math.Max(stars[index].Flux, 1)) - (sigmas * sigmas / 2);
            if (odds > best && ofKind(stars[index]))
            {
                (likeliest, best) = (index, odds);
            }
        }

        return likeliest;
    }
}
