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
    /// <summary>The best estimate of the target's flux. The scene's own is that of one answer only.</summary>
    public MeanFluxEstimate MeanFlux { get; init; }

    /// <summary>
    /// What the image gains for a unit of each shift and blur, one in each row, where a whole field's fit gives that for all its light.
    /// Null where the scene's stars are all that is known.
    /// </summary>
    public RowMatrix? Motion { get; init; }

    /// <summary>Whether the PRF was tested in a field so clear that no faint stars could pass for its error.</summary>
    public bool FieldIsClear { get; init; }

    /// <summary>Whether the given PRF proved so good that a star drawn anew is truer than one expanded about its place.</summary>
    public bool PrfProvedRight => PrfErrorSize < 0.08;

    /// <summary>The image less the scene, in e-/s; zero for a pixel that is left out.</summary>
    public double[] Residual() => Image.Residual(Scene.Sky, Image.Starlight(Scene.Stars, Prf));

    /// <summary>The scene that explains all of an image's light by stars.</summary>
    /// <param name="image">The image.</param>
    /// <param name="known">The target, then any neighbours from a catalogue; no more than the image has room for.</param>
    public static SceneFit Detect(StackedImage image, IReadOnlyList<KnownStar> known)
    {
        var (scene, confusion, clean) = new StarSearch(image).Run(known);
        return new(clean, scene, image.Prf, double.NaN, confusion);
    }

    /// <summary>This scene after a test of the PRF, with its <see cref="MeanFlux"/>, and without the neighbours that have no flux left.</summary>
    public SceneFit Refined()
    {
        var fit = MeanFluxEstimate.Choose(this, PrfSearch.Run(this));
        var least = Math.Max(Confusion, 1);
        return fit with { Scene = fit.Scene with { Stars = [.. fit.Scene.Stars.Where((star, i) => i == 0 || star.Variable || star.Flux > least)] } };
    }

    /// <summary>This scene with each known star put back where the WCS has it.</summary>
    public SceneFit AtNominalPositions() =>
        this with { Scene = Scene with { Stars = [.. Scene.Stars.Select(star => star with { Position = star.Known?.Position ?? star.Position })] } };
}
