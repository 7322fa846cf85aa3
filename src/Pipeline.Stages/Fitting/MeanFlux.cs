using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Warnings;
using static System.FormattableString;

namespace Pipeline.Stages.Fitting;

/// <summary>What decided a target's mean flux.</summary>
internal enum MeanFluxSource
{
    Pixels,

    /// <summary>The header's TESSMAG had more weight than the pixels.</summary>
    Header,

    /// <summary>The magnitude of the target's row in the catalogue had more weight than the pixels.</summary>
    Catalog,
}

/// <summary>The target's mean flux, from the pixels and from its magnitude.</summary>
/// <param name="Flux">In e-/s.</param>
/// <param name="Error">In e-/s.</param>
/// <param name="Source">Which of the two had more weight.</param>
internal sealed record MeanFlux(double Flux, double Error, MeanFluxSource Source)
{
    // A magnitude gives the flux to this fraction: the TIC's own error, the zero point's, the star's colour and its variation.
    private const double MagnitudeSpread = 0.15;

    // At this distance from the pixels, a magnitude is as likely to be wrong as right. A sigma nearer it is believed outright:
    // the least doubt would give a faint star beside a bright one much of the pixels' error, which can be twenty times its flux.
    private const double DisagreementSigmas = 3;

    /// <summary>The words for each <see cref="MeanFluxSource"/> in outputs.</summary>
    public static string[] SourceWords { get; } = ["pixels", "header", "catalog"];

    /// <summary>The posterior mean and spread, for a magnitude that is either right within its error or says nothing. A disagreement is a warning.</summary>
    /// <param name="flux">From the pixels alone, in e-/s.</param>
    /// <param name="error">Its error, in e-/s.</param>
    /// <param name="magnitude">The target's TESS magnitude, if it has one.</param>
    /// <param name="source">Where that came from.</param>
    public static Warned<MeanFlux> Of(double flux, double error, double? magnitude, MeanFluxSource source)
    {
        if (magnitude is null)
        {
            return new MeanFlux(flux, error, MeanFluxSource.Pixels);
        }

        var expected = TessMagnitude.ToRate(magnitude.Value);
        var (gap, variance) = (expected - flux, (error * error) + Math.Pow(MagnitudeSpread * expected, 2));
        var chanceRight = Math.Clamp((DisagreementSigmas + 1 - (Math.Abs(gap) / Math.Sqrt(variance))) / 2, 0, 1);
        var weightIfRight = error * error / variance;
        var weight = chanceRight * weightIfRight;
        var spread = Math.Sqrt(((1 - weight) * error * error) + (weight * (weightIfRight - weight) * gap * gap));
        var mean = new MeanFlux(flux + (weight * gap), spread, weight > 0.5 ? source : MeanFluxSource.Pixels);
        return Disagreement(flux, error, magnitude.Value, source) is { } warning ? new Warned<MeanFlux>(mean, warning) : mean;
    }

    /// <summary>A warning unless a flux in e-/s is that of a magnitude, within their errors.</summary>
    public static Warning? Disagreement(double flux, double error, double magnitude, MeanFluxSource source)
    {
        var expected = TessMagnitude.ToRate(magnitude);
        if (Math.Abs(flux - expected) <= DisagreementSigmas * double.Hypot(error, MagnitudeSpread * expected))
        {
            return null;
        }

        var cause = flux > expected
            ? "An unresolved companion may add its light, which would dilute every depth. Only those in a catalogue (--catalog) are allowed for."
            : "The star may have faded, or may not be at this position, which --target-pixel sets.";
        var whose = source == MeanFluxSource.Header ? "header" : "catalogue";
        return WarningCode.MagnitudeDisagrees.Because(
            Invariant($"The mean flux in the pixels, {flux:F0} +- {error:F0} e-/s, disagrees with the {whose}'s magnitude of {magnitude:F2} ")
            + Invariant($"({expected:F0} e-/s), and was preferred. {cause}"));
    }
}
