using Photometry.Core.Algebra;

namespace Photometry.Core.Deblending;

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
    private const int MostInAClearField = 10;

    // In a crowd, a target this far above the clutter is mended if companions right beside it hold this share of its light.
    private const double LeastContrastToMend = 40;
    private const double NotablePiece = 0.08;
    private const int MendRounds = 3;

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
        var (sparse, whole) = (Companions.Merged(crowded), Companions.Absorbing(crowded, Companions.Pieces(crowded)));
        var peak = image.Starlight([sparse.Target], image.Prf).Max();
        var mayBeEmpty = clutter < 4 * EmptyField * image.LeastClutter && peak > 10 * clutter;
        var mayBeCut = peak > LeastContrastToMend * clutter && whole.Target.Flux > (1 + NotablePiece) * crowded.Target.Flux;
        var mayBeClear = (peak > LeastContrastToTry * clutter || mayBeEmpty) && sparse.Stars.Count <= MostInAClearField;
        if (!mayBeClear && !mayBeCut)
        {
            return null;
        }

        var search = new PrfSearch(image, fitter, finder, moveListed);
        var best = mayBeClear ? search.Settle(sparse, 1, clutter, rounds: 5, mostClutter: Math.Max(peak / LeastContrast, EmptyField * image.LeastClutter)) : null;
        if (best is null)
        {
            return mayBeCut ? search.Mend(whole, clutter) : null;
        }

        var other = sparse.Stars.Count < crowded.Stars.Count ? search.Settle(crowded, UsualError, best.Clutter, rounds: 3, mostClutter: double.PositiveInfinity) : best;
        return (other?.Score < best.Score ? other : best).Fit;
    }

    /// <summary>
    /// In a crowd, lets the PRF's error account for the companions that were found right beside the target, and takes back
    /// those that it cannot. The other stars all stay: the evidence cannot tell them from the clutter.
    /// </summary>
    private SceneFit? Mend(Scene scene, double clutter)
    {
        var size = 3 * UsualError;
        for (var round = 1; ; round++)
        {
            if (!noise.SetUp(scene, size, clutter))
            {
                return null;
            }

            scene = fitter.Improve(scene, noise, 2, moveListed).Scene;
            var doubtful = Companions.Pieces(scene).FindAll(star => Companions.IsNeedless(star, scene));
            scene = doubtful.Count > 0 ? fitter.Improve(Companions.Absorbing(scene, doubtful), noise, 1, moveListed).Scene : scene;
            var residual = image.Residual(scene);
            var correction = noise.Correction(residual);
            if (round == MendRounds)
            {
                return new(image, scene, new CorrectedPrf(image.Prf, correction), size);
            }

            size = LikeliestSize(correction);
            scene = WithFinds(scene, residual);
        }
    }

    /// <summary>Refits the scene, the size of the PRF's error and the clutter in turn. Null if the clutter stays above the limit.</summary>
    private Answer? Settle(Scene scene, double size, double clutter, int rounds, double mostClutter)
    {
        for (var round = 1; ; round++)
        {
            if (!noise.SetUp(scene, size, clutter))
            {
                return null;
            }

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

            size = LikeliestSize(correction);

            // MacKay's update for the noise, overdone a little to settle sooner.
            var excess = noise.Weigh(residual).Sum(value => value * value) / Elementwise.Sum(noise.Weights);
            clutter = Math.Max(image.LeastClutter, clutter * Math.Pow(excess, 0.7));
            if (round > 1 && excess > 1 && clutter > 2 * mostClutter)
            {
                return null;
            }

            scene = round > 1 && round >= rounds - 2 ? WithFinds(scene, residual) : scene;
        }
    }

    /// <summary>MacKay's update for the width of a prior.</summary>
    private double LikeliestSize(double[] correction) =>
        Math.Min(Math.Sqrt((correction.Sum(value => value * value) + (Belief * UsualError * UsualError)) / (noise.MeasuredShapes + Belief)), LargestError);

    private Scene WithFinds(Scene scene, double[] residual) => scene with
    {
        Stars = [.. scene.Stars, .. finder.Find(scene, residual, noise, star => star.Flux > 0 && Companions.Support(star) > Companions.Surprise(star, scene) + Margin)],
    };

    /// <summary>The scene without the stars that the image does not need, or null if it needs them all.</summary>
    private static Scene? Thinned(Scene scene)
    {
        var dropped = new List<SceneStar>();
        foreach (var star in scene.Stars.Where(star => Companions.IsNeedless(star, scene)).OrderBy(Companions.Support))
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
