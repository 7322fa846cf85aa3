using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>What a still image shows.</summary>
/// <param name="Image">The image, with its hot pixels left out.</param>
/// <param name="Scene">Its stars and sky.</param>
/// <param name="Prf">The PRF that its stars have.</param>
/// <param name="PrfErrorSize">How wrong the given PRF proved, where 1 is as wrong as a distant node's; NaN if the image cannot say.</param>
internal sealed record SceneFit(StillImage Image, Scene Scene, IPixelResponse Prf, double PrfErrorSize)
{
    /// <summary>Whether the given PRF proved so good that a star drawn anew is truer than one expanded about its place.</summary>
    public bool PrfProvedRight => PrfErrorSize < 0.08;

    /// <summary>The image less the scene, in e-/s; zero for a pixel that is left out.</summary>
    public double[] Residual() => Image.Residual(Scene.Sky, Image.Starlight(Scene.Stars, Prf));

    /// <summary>Finds the scene of an image.</summary>
    /// <param name="image">The image.</param>
    /// <param name="listed">The target, then any neighbours from a catalogue; no more than the image has room for.</param>
    /// <param name="moveListed">Whether the WCS may be wrong.</param>
    public static SceneFit Of(StillImage image, IReadOnlyList<ListedStar> listed, bool moveListed)
    {
        var (fitter, finder) = (new SceneFitter(image), new StarFinder(image));
        var (crowded, clutter, clean) = new StarSearch(image, fitter, finder, moveListed).Run(listed);
        if (PrfSearch.Run(clean, fitter, finder, moveListed, crowded, clutter) is { } corrected)
        {
            return corrected;
        }

        // With the PRF untested, the faint stars right beside the target may as well be its own light.
        var target = crowded.Target with { FluxError = double.Hypot(crowded.Target.FluxError, Companions.Pieces(crowded).Sum(star => star.Flux)) };
        return new(clean, crowded with { Stars = [target, .. crowded.Stars.Skip(1)] }, image.Prf, double.NaN);
    }
}
