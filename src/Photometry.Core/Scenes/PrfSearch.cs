using Photometry.Core.Algebra;

namespace Photometry.Core.Scenes;

/// <summary>
/// Decides how much of the light around the stars is companions and how much is the PRF's own error. It starts from both
/// answers, settles each, and keeps the one with the greater Bayesian evidence.
/// </summary>
internal sealed class PrfSearch(StillImage image, SceneFitter fitter, StarFinder finder, bool moveListed)
{
    // The usual size of the mission PRF's error in units of PrfError, and how many measured shapes that belief is worth.
    private const double UsualError = 0.12;
    private const double Belief = 4;
    private const double LargestError = 1.5;

    // The target's brightest pixel over the clutter. In a crowded field faint stars pass for a PRF's error, and a
    // correction does harm; with too little contrast even before it, there is no need to try.
    private const double LeastContrast = 400;
    private const double LeastContrastToTry = 60;

    // Clutter within this factor of the least that there can be holds no stars to mislead, however faint the target.
    private const double EmptyField = 2.5;

    // A star is added only if it earns this much more than it costs, so that it is not dropped again at once.
    private const double Margin = 2;

    // In pixels. Two stars that share one's light both look needless, so only the weaker of a pair this close is dropped.
    private const double SharingDistance = 2.5;

    private readonly SharedPrfNoise noise = new(image);

    /// <param name="image">The image, without its hot pixels.</param>
    /// <param name="fitter">A fitter for its scenes.</param>
    /// <param name="finder">A finder for its stars.</param>
    /// <param name="moveListed">Whether the WCS may be wrong.</param>
    /// <param name="crowded">The scene that explains all the light by stars.</param>
    /// <param name="clutter">The spread of what that scene leaves over, in e-/s.</param>
    /// <returns>Null if the target does not stand far enough above the clutter for a PRF's error to be told from it.</returns>
    public static SceneFit? Run(StillImage image, SceneFitter fitter, StarFinder finder, bool moveListed, Scene crowded, double clutter)
    {
        var sparse = Companions.Merged(crowded);
        var peak = image.Starlight([sparse.Target], image.Prf).Max();
        var mayBeEmpty = clutter < 4 * EmptyField * image.LeastClutter && peak > 10 * clutter;
        if (peak < LeastContrastToTry * clutter && !mayBeEmpty)
        {
            return null;
        }

        var search = new PrfSearch(image, fitter, finder, moveListed);
        var best = search.Settle(sparse, 1, clutter, rounds: 5, mostClutter: Math.Max(peak / LeastContrast, EmptyField * image.LeastClutter));
        var other = best is not null && sparse.Stars.Count < crowded.Stars.Count
            ? search.Settle(crowded, UsualError, best.Clutter, rounds: 3, mostClutter: double.PositiveInfinity)
            : null;
        return (other?.Score < best?.Score ? other : best)?.Fit;
    }

    /// <summary>Refits the scene, the size of the PRF's error and the clutter in turn. Null if the clutter stays above the limit.</summary>
    private Answer? Settle(Scene scene, double size, double clutter, int rounds, double mostClutter)
    {
        for (var round = 1; ; round++)
        {
            noise.SetUp(scene, size, clutter);
            (scene, var cost) = fitter.Improve(scene, noise, 2, moveListed);
            while (Thinned(scene) is { } thinner)
            {
                (scene, cost) = fitter.Improve(thinner, noise, 1, moveListed);
            }

            var residual = image.Residual(scene);
            var correction = noise.Correction(residual);
            if (round == rounds)
            {
                var ratio = size * size / (UsualError * UsualError);
                var score = cost + noise.LogDeterminant + (Belief * (Math.Log(ratio) + (1 / ratio))) + scene.Stars.Sum(star => Companions.Surprise(star, scene));
                return clutter > mostClutter ? null : new(new(image, scene, new CorrectedPrf(image.Prf, correction), size), clutter, score);
            }

            // MacKay's updates for the width of a prior and of the noise; the second is overdone a little, to settle sooner.
            var squares = correction.Sum(value => value * value);
            size = Math.Min(Math.Sqrt((squares + (Belief * UsualError * UsualError)) / (noise.MeasuredShapes + Belief)), LargestError);
            var excess = noise.Weigh(residual).Sum(value => value * value) / Elementwise.Sum(noise.Weights);
            clutter = Math.Max(image.LeastClutter, clutter * Math.Pow(excess, 0.7));
            if (round > 1 && excess > 1 && clutter > 2 * mostClutter)
            {
                return null;
            }

            if (round > 1 && round >= rounds - 2)
            {
                var found = finder.Find(scene, residual, noise, star => star.Flux > 0 && Companions.Support(star) > Companions.Surprise(star, scene) + Margin);
                scene = scene with { Stars = [.. scene.Stars, .. found] };
            }
        }
    }

    /// <summary>The scene without the stars that the image does not need, or null if it needs them all.</summary>
    private static Scene? Thinned(Scene scene)
    {
        var dropped = new List<SceneStar>();
        foreach (var star in scene.Stars.Where(star => Companions.Support(star) < Companions.Surprise(star, scene)).OrderBy(Companions.Support))
        {
            if (!dropped.Exists(other => other.Position.DistanceTo(star.Position) < SharingDistance))
            {
                dropped.Add(star);
            }
        }

        return dropped.Count == 0 ? null : scene with { Stars = [.. scene.Stars.Where(star => !dropped.Contains(star))] };
    }

    /// <param name="Fit">The scene and its PRF.</param>
    /// <param name="Clutter">The spread of what they leave over, in e-/s.</param>
    /// <param name="Score">−2 ln of the evidence, up to a constant.</param>
    private sealed record Answer(SceneFit Fit, double Clutter, double Score);
}
