namespace Photometry.Core.Deblending;

/// <summary>The target's flux in the stacked image, from the pixels alone, with an error that covers the PRF's and the stars too faint to fit.</summary>
/// <param name="Flux">In e-/s.</param>
/// <param name="Error">In e-/s.</param>
internal readonly record struct MeanFluxEstimate(double Flux, double Error)
{
    /// <summary>
    /// One image often cannot say whether light beside a star is a companion or the PRF's error, and a larger stamp finds more
    /// companions. So the flux is a mean over the answers, and its error includes their disagreement.
    /// </summary>
    /// <param name="uncorrected">The scene that explains all the light by stars.</param>
    /// <param name="corrected">The scene with a corrected PRF, if there is one.</param>
    /// <param name="fitOffset">Whether the WCS may be wrong.</param>
    public static MeanFluxEstimate Of(SceneFit uncorrected, SceneFit? corrected, bool fitOffset)
    {
        var image = uncorrected.Image;
        var fitter = new SceneFitter(image);
        var noise = IndependentNoise.WithPrfAllowance(image, K.Get("c", 2) * uncorrected.Confusion);
        var divided = WithoutMagnitude(uncorrected.Scene);
        var dividedFlux = divided.Target.Flux;
        if (uncorrected.Scene.Target.Known!.Flux is not null)
        {
            divided = fitter.Improve(divided, IndependentNoise.WithPrfAllowance(image, uncorrected.Confusion), 2, fitOffset).Scene;
            dividedFlux = divided.Target.Flux;
        }

        var fragments = Companions.Fragments(divided);
        var whole = fragments.Count == 0 ? divided : fitter.Improve(Companions.Absorbing(divided, fragments), noise, 4, fitOffset).Scene;
        var flux = double.Lerp(dividedFlux, whole.Target.Flux, Companions.ChanceOfPrfError(fragments, divided.Target));
        var disagreement = Math.Max(Math.Abs(flux - dividedFlux), Math.Abs(flux - whole.Target.Flux)) / 2;

        // In a clear field the corrected PRF is sure. In a crowd it is the better answer only when the PRF is far off.
        var scene = whole;
        var size = K.Get("s", 0.4);
        var confusion = uncorrected.Confusion;
        if (corrected is not null)
        {
            var share = corrected.FieldIsClear ? 1 : Math.Clamp((corrected.PrfErrorSize - K.Get("r0", 0.3)) / 0.4, 0, 1);
            var correctedFlux = corrected.Scene.Target.Flux;
            disagreement = corrected.FieldIsClear ? 0 : Math.Max((1 - share) * disagreement, Math.Abs(correctedFlux - flux) / 2);
            flux = double.Lerp(flux, correctedFlux, share);
            scene = share > 0.5 ? WithoutMagnitude(corrected.Scene) : scene;
            size = corrected.FieldIsClear ? Math.Max(2 * corrected.PrfErrorSize, 0.1) : Math.Max(size, corrected.PrfErrorSize);
            confusion = corrected.Confusion;
        }

        // A fit that allows for the PRF's error and for faint stars gives the error, and a last answer to disagree with.
        var full = new SharedPrfNoise(image);
        var check = full.SetUp(scene, size, confusion, K.Get("cc", 1.5) * confusion) ? fitter.Improve(scene, full, 1, fitOffset).Scene.Target : scene.Target;
        if (scene.Target.Known != corrected?.Scene.Target.Known && corrected is { FieldIsClear: true })
        {
            flux = check.Flux;
        }

        var error = double.Hypot(double.Hypot(check.FluxError, K.Get("d", 0.7) * (check.Flux - flux)), disagreement);
        return new(flux, error);
    }

    /// <summary>The scene with no prior on the target's flux.</summary>
    private static Scene WithoutMagnitude(Scene scene) =>
        scene with { Stars = [scene.Target with { Known = scene.Target.Known! with { Flux = null } }, .. scene.Stars.Skip(1)] };
}
