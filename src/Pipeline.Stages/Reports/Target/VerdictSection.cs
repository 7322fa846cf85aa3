using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>Which curve has the lowest noise, in words, and the figures that say so.</summary>
internal static class VerdictSection
{
    public static void Write(Html html, TargetResult result, StarVerdict verdict)
    {
        html.Add($"<section id=\"verdict\"><h2>Noise comparison</h2>");
        if (!(verdict.Noise.Target > 0))
        {
            var reason = result.Corrected is null
                ? "This light curve was written before target_ppm was measured. Run jointphot on its pixels again for a verdict."
                : "The measure, target_ppm, needs three hours of data and a flux well above zero.";
            html.Add($"<p class=\"verdict\"><strong>The curves cannot be ranked.</strong> {reason}</p></section>");
            return;
        }

        if (verdict.IsVariable)
        {
            html.Add($"<p class=\"verdict\"><strong>The star is variable.</strong> {Range(result)}{Variation(verdict)}</p>");
        }

        foreach (var other in verdict.Comparisons)
        {
            html.Add($"<p class=\"verdict\"><strong>{verdict.Claim(other)}</strong> {Evidence(verdict, other)}</p>");
        }

        foreach (var remark in Remarks(result, verdict))
        {
            html.Add($"<p>{remark}</p>");
        }

        WriteTable(html, result);
        var pooled = result.Settings.Windows.Count > 1 ? " The windows are pooled, each weighted by its cadences." : "";
        html.Add($"<p class=\"caption\">The measure is {StarVerdict.Measure}. The CDPPs are corrected for contamination in the same way: each is the curve's own ppm times its dilution, "
            + $"which is its total flux over the target's part of it. The lowest is in bold.{pooled}</p></section>");
    }

    private static string Range(TargetResult result) => result.Fit.Stars is [{ Amplitude: > 0 } target, ..]
        ? $"The pixels show a source varying at its position, with a range of {Readable.Quantity(target.Amplitude, Labels.Rate, 2)}. "
        : "";

    private static string Variation(StarVerdict verdict) => verdict.VariationDominates
        ? "Its own variation is most of its one-hour scatter. CDPP leaves out rotation and eclipses, but not always many fast pulsations."
        : $"It varies by {Readable.Number(verdict.Noise.Total / 1e4, 2)}% rms.";

    private static string Evidence(StarVerdict verdict, CurveComparison other)
    {
        if (double.IsNaN(other.Ratio))
        {
            return "It has too little of the target's light, or too few cadences, for a target_ppm.";
        }

        if (other.IsByCdpp)
        {
            return $"Its one-hour CDPP is {Readable.Number(verdict.Noise.TargetCdpp)} against {Readable.Number(other.Noise.TargetCdpp)}, a ratio of "
                + $"{Readable.Fixed(other.CdppRatio, 3)}. That of target_ppm, which counts the star's variation, is {Readable.Fixed(other.Ratio, 2)}.";
        }

        var evidence = $"Its target_ppm is {Readable.Number(verdict.Noise.Target)} against {Readable.Number(other.Noise.Target)}, a ratio of {Readable.Fixed(other.Ratio, 3)}.";
        return other.CdppRatio > 0 ? $"{evidence} The ratio of the one-hour CDPPs is {Readable.Fixed(other.CdppRatio, 2)}." : evidence;
    }

    private static IEnumerable<string> Remarks(TargetResult result, StarVerdict verdict)
    {
        if (result.Fit.Diagnostics.Saturated)
        {
            yield return "There is no PRF fit. The star is saturated, so our flux is a sum over its bleed trail.";
        }

        if (result.Comparison is not { Series: [var first, ..] } comparison || verdict.Reference is not { } reference)
        {
            yield break;
        }

        if (comparison.FluxRatio > 0)
        {
            yield return $"We find {Readable.Fixed(comparison.FluxRatio, 2)} times the mean flux that {reference.Label} gives the target.";
        }

        if (comparison.DepthRatio > 0)
        {
            yield return $"Transits and other variations are {Readable.Fixed(comparison.DepthRatio, 2)} times as deep in our curve as in {reference.Label}.";
        }

        if (CurveNames.IsDetrended(first.Name))
        {
            yield return $"{Labels.Curve(result, first.Name)} was already detrended by its own pipeline, which lowers its scatter, so it cannot be ranked against ours.";
        }
    }

    private static void WriteTable(Html html, TargetResult result)
    {
        var names = ScatterSection.LeadingFirst(result.Scatter).Select(row => row.Curve).Distinct().ToList();
        var noises = names.ConvertAll(name => CurveNoise.Of(result.Scatter, name));
        Func<CurveNoise, double>[] figures =
            [noise => noise.Target, noise => noise.Cdpp.HalfHour * noise.Dilution, noise => noise.TargetCdpp, noise => noise.Cdpp.TwoHours * noise.Dilution];
        html.Add($"<div class=\"scroll\"><table class=\"figures narrow\"><thead><tr><th class=\"text\">Curve</th><th>One-hour noise<small>target_ppm</small></th>"
            + $"<th>CDPP, 0.5 h<small>ppm</small></th><th>CDPP, 1 h<small>ppm</small></th><th>CDPP, 2 h<small>ppm</small></th><th>Dilution</th></tr></thead><tbody>");
        foreach (var (name, noise) in names.Zip(noises))
        {
            html.Add($"<tr><td class=\"text\">{Labels.Curve(result, name)}</td>");
            foreach (var figure in figures)
            {
                ScatterSection.WriteRanked(html, figure(noise), noises.Select(figure));
            }

            html.Add($"<td>{Readable.Fixed(noise.Dilution, 3)}</td></tr>");
        }

        html.Add($"</tbody></table></div>");
    }
}
