using Photometry.Core.Statistics;
using static Photometry.Core.Deblending.SceneConstants;

namespace Photometry.Core.Deblending;

/// <summary>
/// Builds a scene by adding stars, the brightest first, wherever light is left over. It allows each pixel 3% for the
/// PRF's error, so with a PRF that is worse than that it makes up companions. <see cref="MeanFluxModel"/> corrects such a PRF first.
/// </summary>
internal sealed class StarSearch(StackedImage image)
{
    private const int MaxRounds = 8;
    private const int StepsPerRound = 4;

    private readonly SceneFitter fitter = new(image);
    private readonly StarFinder finder = new(image);
    private readonly HotPixels hotPixels = new(image);

    /// <returns>The scene; the spread of the light that it still leaves over, in e-/s; and the image less its hot pixels.</returns>
    public (Scene Scene, double Confusion, StackedImage Image) Run(IReadOnlyList<KnownStar> known)
    {
        var scene = new Scene(new(image.DarkLevel), [.. known.Select(star => new SceneStar(star.Position, star.Flux ?? 0, star))]);
        scene = fitter.Improve(scene, Weigh(scene, discountExcess: false).Noise, 1, fitOffset: false).Scene;
        scene = fitter.Improve(scene, Weigh(scene, discountExcess: true).Noise, 3).Scene;
        for (var round = 0; round < MaxRounds; round++)
        {
            var (noise, residual, _) = Weigh(scene, discountExcess: false);
            var found = finder.Find(scene, residual, noise);
            scene = scene with { Stars = [.. scene.Stars, .. found] };
            scene = fitter.Improve(scene, Weigh(scene, discountExcess: true).Noise, StepsPerRound).Scene;
            if (found.Count == 0)
            {
                break;
            }
        }

        var (last, _, confusion) = Weigh(scene, discountExcess: false);
        var rates = image.Rates.ToArray();
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            rates[pixel] = last.Weights[pixel] > 0 ? rates[pixel] : double.NaN;
        }

        return (scene, confusion, image with { Rates = rates });
    }

    /// <param name="scene">The stars so far.</param>
    /// <param name="discountExcess">Whether to discount pixels with light to spare, which may be a star's that is not yet found.</param>
    private (IndependentNoise Noise, double[] Residual, double Confusion) Weigh(Scene scene, bool discountExcess)
    {
        var residual = fitter.Residual(scene);
        var rates = image.Rates.ToArray();
        var sizes = new double[rates.Length];
        for (var pixel = 0; pixel < rates.Length; pixel++)
        {
            sizes[pixel] = double.IsFinite(rates[pixel]) ? Math.Abs(residual[pixel]) : double.NaN;
        }

        // Each star's three unknowns take up some of the confusion.
        var freedom = Math.Max(1 - (3.0 * scene.Stars.Count / rates.Length), 0.25);
        var confusion = Math.Max(image.LeastConfusion, Robust.SigmaPerMad * Robust.Median(sizes) / Math.Sqrt(freedom));
        var noise = new IndependentNoise(image, pixel =>
        {
            var light = PrfAllowance * Math.Max(rates[pixel] - image.DarkLevel, 0);
            var spare = discountExcess ? Math.Max(residual[pixel], 0) / 2 : 0;
            return hotPixels.IsHot(pixel, residual, confusion)
                ? double.PositiveInfinity
                : Math.Sqrt((confusion * confusion) + (light * light) + (spare * spare));
        });
        return (noise, residual, confusion);
    }
}
