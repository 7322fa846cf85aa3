using Photometry.Core.Algebra;
using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>What a stacked image shows.</summary>
/// <param name="Image">The image, with its hot pixels left out.</param>
/// <param name="Scene">Its stars and sky.</param>
/// <param name="Prf">The PRF that its stars have.</param>
/// <param name="PrfErrorSize">How wrong the given PRF proved, where 1 is as wrong as a distant node's; NaN if the image cannot say.</param>
/// <param name="Confusion">The spread of what the scene leaves over, in e-/s.</param>
internal sealed record SceneFit(StackedImage Image, Scene Scene, IPixelResponse Prf, double PrfErrorSize, double Confusion)
{
    /// <summary>The best estimate of the target's flux. The scene's own depends on which stars were found.</summary>
    public MeanFluxEstimate MeanFlux { get; init; }

    /// <summary>
    /// What the image gains for a unit of each shift and blur, one in each row, where a whole field's fit gives that for all its light.
    /// Null where the scene's stars are all that is known.
    /// </summary>
    public RowMatrix? Motion { get; init; }

    /// <summary>Whether the given PRF proved so good that a star drawn anew is truer than one expanded about its place.</summary>
    public bool PrfProvedRight => PrfErrorSize < 0.08;

    /// <summary>The image less the scene, in e-/s; zero for a pixel that is left out.</summary>
    public double[] Residual() => Image.Residual(Scene.Sky, Image.Starlight(Scene.Stars, Prf));

    /// <summary>Measures the target's flux and the PRF's error, and then finds the stars.</summary>
    /// <param name="image">The image.</param>
    /// <param name="known">The target, then any neighbours from a catalogue; no more than the image has room for.</param>
    public static SceneFit Detect(StackedImage image, IReadOnlyList<KnownStar> known)
    {
        var mean = MeanFluxModel.Fit(image, known);
        var (scene, confusion, clean) = new StarSearch(image with { Prf = mean?.Prf ?? image.Prf }).Run(known);
        return new(clean, scene, clean.Prf, mean?.PrfErrorSize ?? double.NaN, confusion)
        {
            MeanFlux = mean?.Flux ?? new(scene.Target.Flux, scene.Target.FluxError),
        };
    }

    /// <summary>This scene less the stars whose light <see cref="MeanFlux"/> gives to the target, and those with no flux.</summary>
    public SceneFit Pruned()
    {
        var stars = Scene.Stars.ToList();
        var beside = stars.Where(star => !star.IsCertain && star.Position.DistanceTo(Scene.Target.Position) < SceneConstants.FragmentReach).ToList();
        foreach (var star in beside.OrderBy(star => star.Position.DistanceTo(Scene.Target.Position)))
        {
            if (star.Flux < SceneConstants.LargestFragment * stars[0].Flux && stars[0].Flux + (star.Flux / 2) < MeanFlux.Flux)
            {
                stars.Remove(star);
                stars[0] = stars[0] with { Flux = stars[0].Flux + star.Flux };
            }
        }

        var scene = stars.Count == Scene.Stars.Count
            ? Scene
            : new SceneFitter(Image).Improve(Scene with { Stars = stars }, IndependentNoise.WithPrfAllowance(Image, Confusion), 4).Scene;
        var kept = scene.Stars.Where((star, i) => i == 0 || star.Variable || star.Flux > Math.Max(Confusion, 1));
        return this with { Scene = scene with { Stars = [.. kept] } };
    }

    /// <summary>This scene with each known star put back where the WCS has it.</summary>
    public SceneFit AtNominalPositions() =>
        this with { Scene = Scene with { Stars = [.. Scene.Stars.Select(star => star with { Position = star.Known?.Position ?? star.Position })] } };
}
