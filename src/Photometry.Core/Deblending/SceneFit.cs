using Photometry.Core.Prf;

namespace Photometry.Core.Deblending;

/// <summary>What a stacked image shows.</summary>
/// <param name="Image">The image, with its hot pixels left out.</param>
/// <param name="Scene">Its stars and sky.</param>
/// <param name="Prf">The PRF that its stars have.</param>
/// <param name="PrfErrorSize">How wrong the given PRF proved, where 1 is as wrong as a distant node's; NaN if the image cannot say.</param>
internal sealed record SceneFit(StackedImage Image, Scene Scene, IPixelResponse Prf, double PrfErrorSize)
{
    /// <summary>Whether the given PRF proved so good that a star drawn anew is truer than one expanded about its place.</summary>
    public bool PrfProvedRight => PrfErrorSize < 0.08;

    /// <summary>The image less the scene, in e-/s; zero for a pixel that is left out.</summary>
    public double[] Residual() => Image.Residual(Scene.Sky, Image.Starlight(Scene.Stars, Prf));

    /// <summary>Finds the scene of an image.</summary>
    /// <param name="image">The image.</param>
    /// <param name="known">The target, then any neighbours from a catalogue; no more than the image has room for.</param>
    /// <param name="fitOffset">Whether the WCS may be wrong.</param>
    public static SceneFit Of(StackedImage image, IReadOnlyList<KnownStar> known, bool fitOffset)
    {
        var fitter = new SceneFitter(image);
        var finder = new StarFinder(image);
        var (crowded, confusion, clean) = new StarSearch(image, fitter, finder, fitOffset).Run(known);
        var corrected = PrfSearch.Run(clean, fitter, finder, fitOffset, crowded, confusion);
        if (corrected is not null)
        {
            return corrected;
        }

        // With the PRF untested, the faint stars right beside the target may as well be its own light.
        var target = crowded.Target with { FluxError = double.Hypot(crowded.Target.FluxError, Companions.Fragments(crowded).Sum(star => star.Flux)) };
        return new(clean, crowded with { Stars = [target, .. crowded.Stars.Skip(1)] }, image.Prf, double.NaN);
    }
}
