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
    /// <param name="divided">The scene that explains all the light by stars.</param>
    /// <param name="corrected">The scene with a corrected PRF, if there is one.</param>
    /// <returns>The likeliest scene, with this estimate.</returns>
    public static SceneFit Choose(SceneFit divided, SceneFit? corrected)
    {
        var image = divided.Image;
        var fitter = new SceneFitter(image);
        var noise = IndependentNoise.WithPrfAllowance(image, divided.Confusion);
        if (corrected is { FieldIsClear: true })
        {
            var size = Math.Max(2 * corrected.PrfErrorSize, SceneConstants.UsualPrfError);
            var sure = Marginalised(fitter, corrected, size);
            var hasPrior = corrected.Scene.Target.Known!.Flux is not null;
            return corrected with { MeanFlux = hasPrior ? sure : Combine(corrected.Scene.Target.Flux, sure, 0) };
        }

        var fragments = Companions.Fragments(divided.Scene);
        var chance = Companions.ChanceOfPrfError(fragments, divided.Scene.Target);
        var whole = fragments.Count == 0 ? divided : divided with { Scene = fitter.Improve(Companions.Absorbing(divided.Scene, fragments), noise, 4).Scene };
        var dividedFlux = FromPixels(divided.Scene);
        var wholeFlux = fragments.Count == 0 ? dividedFlux : FromPixels(whole.Scene);
        var flux = double.Lerp(dividedFlux, wholeFlux, chance);
        var disagreement = Math.Max(chance, 1 - chance) * Math.Abs(wholeFlux - dividedFlux) / 2;
        if (corrected is null)
        {
            disagreement = Math.Max(disagreement, DoubtOfCompanions(fitter, whole, flux));
            return (chance > 0.5 ? whole : divided) with { MeanFlux = Combine(flux, Marginalised(fitter, whole, SceneConstants.UntestedPrfError), disagreement) };
        }

        // In a crowd, faint stars pass for a small error of the PRF. The corrected scene is the better answer only for a large one.
        var share = Math.Clamp((corrected.PrfErrorSize / SceneConstants.UntestedPrfError) - 0.75, 0, 1);
        var correctedFlux = corrected.Scene.Target.Flux;
        var check = Marginalised(fitter, share > 0.5 ? corrected : whole, Math.Max(corrected.PrfErrorSize, SceneConstants.UntestedPrfError));
        disagreement = Math.Max((1 - share) * disagreement, Math.Abs(correctedFlux - flux) / 2);
        flux = double.Lerp(flux, correctedFlux, share);
        return corrected with { MeanFlux = Combine(flux, check, Math.Max(disagreement, DoubtOfCompanions(fitter, corrected, flux))) };

        double FromPixels(Scene scene) => (scene.Target.Known!.Flux is null ? scene : fitter.Improve(WithoutMagnitude(scene), noise, 2).Scene).Target.Flux;
    }

    /// <summary>
    /// A badly wrong PRF cuts a star into companions too bright to pass for fragments. If such a PRF fits about as well without
    /// them, this is over half of what the target's flux would then change by, in e-/s; less as the fit gets worse.
    /// </summary>
    private static double DoubtOfCompanions(SceneFitter fitter, SceneFit fit, double flux)
    {
        var companions = Companions.Doubtful(fit.Scene);
        if (companions.Count == 0)
        {
            return 0;
        }

        var merged = WithoutMagnitude(Companions.Absorbing(fit.Scene, companions));
        var noise = new SharedPrfNoise(fit.Image);
        if (!noise.SetUp(merged, 1, fit.Confusion, SceneConstants.UnresolvedOverResidual * fit.Confusion))
        {
            return 0;
        }

        var (single, singleCost) = fitter.Improve(merged, noise, 3);
        var apartCost = fitter.Improve(WithoutMagnitude(fit.Scene), noise, 1).Cost;
        var chance = 1 / (1 + Math.Exp((singleCost - apartCost - (SceneConstants.CompanionPenalty * companions.Count)) / 4));
        return 0.6 * Math.Sqrt(chance) * Math.Abs(single.Target.Flux - flux);
    }

    private static MeanFluxEstimate Combine(double flux, MeanFluxEstimate marginalised, double disagreement) =>
        new(flux, double.Hypot(double.Hypot(marginalised.Error, marginalised.Flux - flux), disagreement));

    /// <summary>The flux by generalised least squares, with the PRF's error and the unresolved stars as correlated noise.</summary>
    private static MeanFluxEstimate Marginalised(SceneFitter fitter, SceneFit fit, double prfErrorSize)
    {
        var noise = new SharedPrfNoise(fit.Image);
        var sound = noise.SetUp(fit.Scene, prfErrorSize, fit.Confusion, SceneConstants.UnresolvedOverResidual * fit.Confusion);
        var target = sound ? fitter.Improve(WithoutMagnitude(fit.Scene), noise, 1).Scene.Target : fit.Scene.Target;
        return new(target.Flux, target.FluxError);
    }

    private static Scene WithoutMagnitude(Scene scene) =>
        scene with { Stars = [scene.Target with { Known = scene.Target.Known! with { Flux = null } }, .. scene.Stars.Skip(1)] };
}
