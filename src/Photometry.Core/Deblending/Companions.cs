using Photometry.Core.Geometry;
using static Photometry.Core.Deblending.SceneConstants;

namespace Photometry.Core.Deblending;

/// <summary>What to believe of a star that was found beside a brighter one, where an error in the PRF would look much the same.</summary>
internal static class Companions
{
    // In pixels: a star this near the target may be a fragment of it, however bright.
    private const double TargetReach = 1.6;

    // In pixels. Further out, what a wrong PRF leaves beside a star is too little to matter to its flux.
    private const double DoubtfulReach = 2.2;

    // The mission's PRF is seen to leave fragments of up to this share of what a large error could mimic.
    private const double UsualFragment = 0.25;

    // In e-/s. Stars grow rarer above about T = 17.
    private const double CommonFlux = 20;

    /// <summary>The scene with each possible companion's light given to the star that it stands beside.</summary>
    public static Scene Merged(Scene scene)
    {
        List<SceneStar> kept = [.. scene.Stars.Where(star => star.IsCertain)];
        foreach (var star in scene.Stars.Where(star => !star.IsCertain).OrderBy(star => -star.Flux))
        {
            var owner = 0;
            var most = scene.Target.Position.DistanceTo(star.Position) < TargetReach ? double.PositiveInfinity : 0;
            for (var i = 0; i < kept.Count; i++)
            {
                var mimicked = Mimicked(kept[i], star.Position);
                (owner, most) = mimicked > most ? (i, mimicked) : (owner, most);
            }

            if (star.Flux < most)
            {
                kept[owner] = kept[owner] with { Flux = kept[owner].Flux + star.Flux };
            }
            else
            {
                kept.Add(star);
            }
        }

        return scene with { Stars = kept };
    }

    /// <summary>The faint stars found right beside the target. Where the PRF is wrong they are fragments of it.</summary>
    public static List<SceneStar> Fragments(Scene scene) =>
        [.. scene.Stars.Where(star => !star.IsCertain && star.Flux < LargestFragment * scene.Target.Flux && star.Position.DistanceTo(scene.Target.Position) < FragmentReach)];

    /// <summary>The stars near the target that a badly wrong PRF could have made out of it.</summary>
    public static List<SceneStar> Doubtful(Scene scene) =>
        [.. scene.Stars.Where(star => !star.IsCertain && star.Position.DistanceTo(scene.Target.Position) < DoubtfulReach && star.Flux < Mimicked(scene.Target, star.Position))];

    /// <summary>How likely it is that a star's fragments are its PRF's error, and not companions: a half when the largest is as much as the mission's PRF is seen to leave.</summary>
    public static double ChanceOfPrfError(List<SceneStar> fragments, SceneStar star)
    {
        var largest = fragments.Count > 0 ? double.NegativeInfinity : 0;
        fragments.ForEach(fragment => largest = double.MaxNumber(largest, fragment.Flux / Mimicked(star, fragment.Position)));
        return 1 / (1 + Math.Pow(largest / UsualFragment, 4));
    }

    /// <summary>The scene with the light of some of its stars given to the target.</summary>
    public static Scene Absorbing(Scene scene, List<SceneStar> fragments) =>
        scene with { Stars = [scene.Target with { Flux = scene.Target.Flux + fragments.Sum(star => star.Flux) }, .. scene.Stars.Skip(1).Where(star => !fragments.Contains(star))] };

    /// <summary>Whether a star lowers χ² by less than its penalty.</summary>
    public static bool IsInsignificant(SceneStar star, Scene scene) => DeltaChiSquare(star) < Penalty(star, scene);

    /// <summary>The fall in χ² that a star brings.</summary>
    public static double DeltaChiSquare(SceneStar star) => Math.Pow(star.Flux / star.FluxError, 2);

    /// <summary>
    /// The rise in χ² that a star must outweigh: −2 ln of the chance that one lies just there. Bright stars are rarer, a
    /// well-measured one has less room, and one that hugs another star is a coincidence. A certain star has no penalty.
    /// </summary>
    public static double Penalty(SceneStar star, Scene scene)
    {
        if (star.IsCertain)
        {
            return 0;
        }

        // These numbers were set on simulations with the templates of other nodes as the true PRF.
        var coincidence = 0.0;
        foreach (var other in scene.Stars)
        {
            if ((other.Flux > star.Flux || other.Known is not null) && 1.5 * Mimicked(other, star.Position) > star.Flux)
            {
                coincidence = Math.Max(coincidence, 10 + Math.Min(200 * star.Flux / other.Flux, 50));
            }
        }

        return coincidence + 1 + (2 * Math.Log(1 + (star.Flux / CommonFlux))) + (3 * Math.Log(Math.Max(DeltaChiSquare(star) / 4, 1)));
    }

    /// <summary>The brightest companion, in e-/s, that a large error in a star's PRF could mimic at a given place.</summary>
    private static double Mimicked(SceneStar star, StampPosition place) => 2.5 * star.Flux * Math.Exp(-star.Position.DistanceTo(place) / PrfError.Scale);
}
