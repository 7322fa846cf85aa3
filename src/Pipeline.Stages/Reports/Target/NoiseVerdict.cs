using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Summaries;

namespace Pipeline.Stages.Reports.Target;

/// <summary>Says in plain words which curve is quieter, and by how much.</summary>
internal static class NoiseVerdict
{
    // A difference under this rounds to 0%.
    private const double Tie = 0.005;

    // Two levels, or two measures of one ratio, are worth a word once they differ by this share.
    private const double NotableDifference = 0.1;

    /// <summary>One statement for the aperture and one for the reference, each a claim followed by its evidence.</summary>
    public static List<(string Claim, string Evidence)> Of(TargetResult result)
    {
        var ours = CurveNoise.Of(result.Scatter, "joint");
        var subject = Labels.InSentence(result, "joint");
        if (!(ours.Std > 0))
        {
            return [("The curves cannot be ranked.", $"No detrended scatter could be measured for {subject}.")];
        }

        List<string> rivals = result.Comparison is { Series: [var reference, ..] } ? ["aperture", reference.Name] : ["aperture"];
        var isOneSum = result.Fit.Diagnostics.Saturated && result.Fit.Curve.Flux.Span.SequenceEqual(result.Aperture.Flux.Span);
        return rivals.ConvertAll(curve => isOneSum && curve == "aperture"
            ? ("There is no joint fit.", "The star is saturated, so the flux and the aperture are one and the same sum.")
            : Compare(subject, ours, Labels.InSentence(result, curve), CurveNoise.Of(result.Scatter, curve)));
    }

    /// <summary>The reasons why the ranking may mislead.</summary>
    public static IEnumerable<string> Caveats(TargetResult result, PlottedCurve aperture)
    {
        if (aperture.Scale < 1 - NotableDifference && !result.Fit.Diagnostics.Saturated)
        {
            yield return $"The aperture holds {Readable.Number(1 / aperture.Scale)} times the target's fitted flux. If the excess is other stars' light, "
                + "it dilutes the aperture's relative scatter, and any transit in it, by at least that factor.";
        }

        if (result.Comparison is { Series: [{ Name: "kspsap" or "det" } reference, ..] })
        {
            yield return $"{Labels.Curve(result, reference.Name)} was already detrended by its own pipeline, which lowers its scatter. Its SAP curve is the closer match to ours.";
        }
    }

    /// <summary>The claim rests on the standard deviation, as the paper's does. The evidence also gives any measure that disagrees.</summary>
    public static (string Claim, string Evidence) Compare(string subject, CurveNoise ours, string rival, CurveNoise theirs)
    {
        if (!(theirs.Std > 0))
        {
            return ($"There is no comparison with {rival}.", "No detrended scatter could be measured for it.");
        }

        var ratio = ours.Std / theirs.Std;
        var evidence = $"The detrended scatter is {Against(ours.Std, theirs.Std)} a cadence.";
        var robust = ours.Robust / theirs.Robust;
        if (robust > 0 && double.IsFinite(robust) && (Side(robust) != Side(ratio) || Math.Abs((robust / ratio) - 1) > NotableDifference))
        {
            evidence += $" With outliers ignored, {subject} is {Relation(robust).Words} ({Against(ours.Robust, theirs.Robust)}).";
        }

        if (ours.Hour > 0 && theirs.Hour > 0)
        {
            evidence += $" Over one hour, {subject} is {Relation(ours.Hour / theirs.Hour).Words} ({Against(ours.Hour, theirs.Hour)}).";
        }

        var (words, link) = Relation(ratio);
        return ($"{char.ToUpperInvariant(subject[0])}{subject[1..]} is {words} {link} {rival}.", evidence);
    }

    private static int Side(double ratio) => Math.Abs(ratio - 1) <= Tie ? 0 : Math.Sign(ratio - 1);

    private static (string Words, string Link) Relation(double ratio) => Side(ratio) switch
    {
        0 => ("as quiet", "as"),
        < 0 => ($"{Readable.Fixed(Math.Min(99, 100 * (1 - ratio)))}% quieter", "than"),
        _ when ratio < 2 => ($"{Readable.Fixed(100 * (ratio - 1))}% noisier", "than"),
        _ => ($"{Readable.Number(ratio, 2)} times as noisy", "as"),
    };

    private static string Against(double ours, double theirs) => $"{Readable.Number(ours)} against {Readable.Number(theirs)} ppm";
}
