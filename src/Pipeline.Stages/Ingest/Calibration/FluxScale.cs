using Photometry.Core.Imaging;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Ingest.Calibration;

/// <summary>Finds the factor that takes FLUX to e-/s, from its label and from its photon noise.</summary>
/// <param name="Scatter">The dark pixels' scatter.</param>
/// <param name="Gain">Electrons for each count.</param>
/// <param name="Stated">The noise model of the header's cards.</param>
/// <param name="ByTimeStep">The noise model of the time between rows.</param>
internal sealed record FluxScale(SkyScatter Scatter, double Gain, DetectorNoise Stated, DetectorNoise ByTimeStep)
{
    // A label is overruled only if the variance is this many times off under it, and nearly right under another.
    private const double Refuted = 3;
    private const double Confirmed = 1.35;

    /// <param name="label">FLUX's TUNIT.</param>
    /// <param name="usual">The unit in which this kind of file comes.</param>
    public Warned<double> Find(string label, FluxUnit usual)
    {
        var labelled = label.Length == 0 ? usual : label == "e-/s" ? FluxUnit.Rate : FluxUnit.Parse(label);
        if ((labelled is null || Mismatch(labelled) > Refuted) && ShownByPixels(labelled) is { } shown)
        {
            var claim = label.Length == 0 ? "has no unit" : $"is labelled '{label}'";
            return new(Of(shown), WarningCode.FluxUnit.Because(Invariant($"FLUX {claim}, but its photon noise is that of {shown}, so it was multiplied by {Of(shown):G5} to give e-/s. If that is wrong, give --flux-scale.")));
        }

        if (labelled is null)
        {
            return new(1, WarningCode.FluxUnit.Because($"FLUX is labelled '{label}', but was taken to be in e-/s. If it is not, every flux and error is wrong: give the factor to e-/s with --flux-scale."));
        }

        if (labelled != usual && labelled != FluxUnit.Rate)
        {
            return new(Of(labelled), WarningCode.FluxUnit.Because(Invariant($"FLUX is in '{label}', and was multiplied by {Of(labelled):G5} to give e-/s. If that is wrong, give --flux-scale.")));
        }

        return Of(labelled);
    }

    private double Of(FluxUnit unit) => unit.ToRate(Gain, Stated.LiveSeconds);

    private double Mismatch(FluxUnit unit)
    {
        var stated = SkyScatter.Mismatch(Scatter.VarianceRatio(Of(unit), Stated));
        return stated > Confirmed ? Math.Min(stated, SkyScatter.Mismatch(Scatter.VarianceRatio(Of(unit), ByTimeStep))) : stated;
    }

    // Counts a second are not guessed: pixels that were smoothed over five cadences have the same flux and noise.
    private FluxUnit? ShownByPixels(FluxUnit? labelled) => Array.Find(
        labelled is null ? [FluxUnit.Rate] : (FluxUnit[])[FluxUnit.Rate, FluxUnit.Electrons, FluxUnit.Counts],
        unit => Mismatch(unit) < Confirmed && Of(unit) * Scatter.Level >= NoiseCheck.LeastSky);
}
