using Photometry.Core.Algebra;
using Photometry.Core.Statistics;
using static Photometry.Core.Deblending.SceneConstants;

namespace Photometry.Core.Deblending;

/// <summary>
/// Decides how much of the light around the stars is companions and how much is the PRF's own error. It starts from both
/// answers, settles each, and keeps the one with the greater Bayesian evidence.
/// </summary>
internal sealed class PrfSearch(StackedImage image)
{
    // How many measured shapes the prior on the error's size is worth, and the largest size.
    private const double PriorDegrees = 4;
    private const double LargestError = 1.5;

    // With less contrast than this before a correction, or more stars, the field will not prove clear, and is not tried.
    private const double LeastContrastToTry = 60;
    private const int MostInAClearField = 10;

    private const int CrowdRounds = 3;

    // Confusion within this factor of the least that there can be holds no stars to mislead, however faint the target.
    private const double EmptyField = 2.5;

    // A star is added only if it lowers χ² by this much more than its penalty, so that it is not dropped again at once.
    private const double Margin = 2;

    // In pixels. Two stars that share one's light both look insignificant, so only the weaker of a pair this close is dropped.
    private const double SharingDistance = 2.5;

    private readonly SceneFitter fitter = new(image);
    private readonly StarFinder finder = new(image);
    private readonly SharedPrfNoise noise = new(image);

    /// <param name="detected">The scene that explains all the light by stars.</param>
    /// <returns>Null if the target does not stand far enough above the confusion for a PRF's error to be told from it.</returns>
    public static SceneFit? Run(SceneFit detected)
    {
        var (image, crowded, _, _, confusion) = detected;
        var sparse = Companions.Merged(crowded);
        var whole = Companions.Absorbing(crowded, Companions.Fragments(crowded));
        var peak = Robust.Quantile(image.Starlight([sparse.Target], image.Prf), 1);
        var mayBeEmpty = confusion < 4 * EmptyField * image.LeastConfusion && peak > 10 * confusion;
        var mayBeCut = peak > LeastContrastInCrowd * confusion && whole.Target.Flux > (1 + NotableFragments) * crowded.Target.Flux;
        var mayBeClear = (peak > LeastContrastToTry * confusion || mayBeEmpty) && sparse.Stars.Count <= MostInAClearField;
        if (!mayBeClear && !mayBeCut)
        {
            return null;
        }

        var search = new PrfSearch(image);
        var best = mayBeClear ? search.Converge(sparse, 1, confusion, rounds: 5, mostConfusion: Math.Max(peak / LeastContrast, EmptyField * image.LeastConfusion)) : null;
        if (best is null)
        {
            return mayBeCut ? search.CorrectInCrowd(whole, confusion) : null;
        }

        var other = sparse.Stars.Count < crowded.Stars.Count ? search.Converge(crowded, UsualPrfError, best.Fit.Confusion, rounds: 3, mostConfusion: double.PositiveInfinity) : best;
        return (other?.Score < best.Score ? other : best).Fit with { FieldIsClear = true };
    }

    /// <summary>
    /// In a crowd, lets the PRF's error account for the companions that were found right beside the target, and takes back
    /// those that it cannot. The other stars all stay: the evidence cannot tell them from the confusion.
    /// </summary>
    private SceneFit? CorrectInCrowd(Scene scene, double confusion)
    {
        var size = 3 * UsualPrfError;
        for (var round = 1; ; round++)
        {
            if (!noise.SetUp(scene, size, confusion))
            {
                return null;
            }

            scene = fitter.Improve(scene, noise, 2).Scene;
            var doubtful = Companions.Fragments(scene).FindAll(star => Companions.IsInsignificant(star, scene));
            scene = doubtful.Count > 0 ? fitter.Improve(Companions.Absorbing(scene, doubtful), noise, 1).Scene : scene;
            var residual = fitter.Residual(scene);
            var correction = noise.Correction(residual);
            if (round == CrowdRounds)
            {
                return new(image, scene, new CorrectedPrf(image.Prf, correction), size, confusion);
            }

            size = LikeliestSize(correction);
            scene = WithDetections(scene, residual);
        }
    }

    /// <summary>Refits the scene, the size of the PRF's error and the confusion in turn. Null if the confusion stays above the limit.</summary>
    private Solution? Converge(Scene scene, double size, double confusion, int rounds, double mostConfusion)
    {
        for (var round = 1; ; round++)
        {
            if (!noise.SetUp(scene, size, confusion))
            {
                return null;
            }

            (scene, var cost) = fitter.Improve(scene, noise, 2);
            while (Pruned(scene) is { } pruned)
            {
                (scene, cost) = fitter.Improve(pruned, noise, 1);
            }

            var residual = fitter.Residual(scene);
            var correction = noise.Correction(residual);
            if (round == rounds)
            {
                var ratio = size * size / (UsualPrfError * UsualPrfError);
                var score = cost + noise.LogDeterminant + (PriorDegrees * (Math.Log(ratio) + (1 / ratio))) + scene.Stars.Sum(star => Companions.Penalty(star, scene));
                return confusion > mostConfusion ? null : new(new(image, scene, new CorrectedPrf(image.Prf, correction), size, confusion), score);
            }

            size = LikeliestSize(correction);

            // MacKay's update for the noise, overdone a little to settle sooner.
            var weighted = noise.Weigh(residual);
            var excess = Elementwise.Dot(weighted, weighted) / Elementwise.Sum(noise.Weights);
            confusion = Math.Max(image.LeastConfusion, confusion * Math.Pow(excess, 0.7));
            if (round > 1 && excess > 1 && confusion > 2 * mostConfusion)
            {
                return null;
            }

            scene = round > 1 && round >= rounds - 2 ? WithDetections(scene, residual) : scene;
        }
    }

    /// <summary>MacKay's update for the width of a prior.</summary>
    private double LikeliestSize(double[] correction) =>
        Math.Min(Math.Sqrt((Elementwise.Dot(correction, correction) + (PriorDegrees * UsualPrfError * UsualPrfError)) / (noise.MeasuredShapes + PriorDegrees)), LargestError);

    private Scene WithDetections(Scene scene, double[] residual) => scene with
    {
        Stars = [.. scene.Stars, .. finder.Find(scene, residual, noise, star => star.Flux > 0 && Companions.DeltaChiSquare(star) > Companions.Penalty(star, scene) + Margin)],
    };

    /// <summary>The scene without the stars that the image does not need, or null if it needs them all.</summary>
    private static Scene? Pruned(Scene scene)
    {
        var dropped = new List<SceneStar>();
        foreach (var star in scene.Stars.Where(star => Companions.IsInsignificant(star, scene)).OrderBy(Companions.DeltaChiSquare))
        {
            if (!dropped.Exists(other => other.Position.DistanceTo(star.Position) < SharingDistance))
            {
                dropped.Add(star);
            }
        }

        return dropped.Count == 0 ? null : scene with { Stars = [.. scene.Stars.Where(star => !dropped.Contains(star))] };
    }

    /// <param name="Fit">The scene and its PRF.</param>
    /// <param name="Score">−2 ln of the evidence, up to a constant.</param>
    private sealed record Solution(SceneFit Fit, double Score);
}
