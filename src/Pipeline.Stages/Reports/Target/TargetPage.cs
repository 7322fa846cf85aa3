using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Summaries;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The files around a page, as paths from its own folder with forward slashes.</summary>
/// <param name="Assets">The folder of the shared script and style sheet, with its final slash.</param>
/// <param name="Index">The batch's index.</param>
/// <param name="LightCurve">The target's FITS file.</param>
internal sealed record PageLinks(string Assets, string Index, string LightCurve);

/// <summary>A target's page. Its words and tables are written here; its script draws the plots into the empty elements.</summary>
internal static class TargetPage
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="result">All that the page is made from.</param>
    /// <param name="links">Null for a page that needs no other file.</param>
    /// <param name="folds">Ephemerides to fold on, besides those of the masked transits.</param>
    public static void Write(Stream stream, TargetResult result, PageLinks? links, IReadOnlyList<TransitMask> folds)
    {
        var data = new TargetData(result);
        List<TransitMask> ephemerides = [.. folds, .. result.Settings.Detrend.Transits];
        var html = new Html();
        var verdict = result.Verdict();
        WriteHeading(html, result, verdict, links);
        html.Add($"<main>");
        WriteWarnings(html, result.Warnings);
        NeighbourSection.WriteVariables(html, result);
        html.Add($"<section><div id=\"time-view\"></div><p class=\"caption\">{FigureCaption(result, data.Curves)}</p></section>");
        if (ephemerides.Count > 0)
        {
            WriteFold(html, result, "");
        }

        DifferenceSection.Write(html, result);
        VerdictSection.Write(html, result, verdict);
        html.Add($"<div class=\"pair\"><section><h2>Noise against bin length</h2><div id=\"noise-view\"></div>"
            + $"<p class=\"caption\">The scatter of the binned, detrended light curves, "
            + $"in ppm of the target's flux. White noise falls parallel to the bound. In long bins, detrending has removed noise, "
            + $"and signal with it.</p></section>");
        DiagnosticsSection.Write(html, result);
        html.Add($"</div><section><h2>Pixels</h2><div id=\"stamp-view\"></div><p class=\"caption\">The median image, including the sky, "
            + $"on zero-based pixels. Data and model share an arcsinh stretch.{Origin(result)}</p></section>");
        NeighbourSection.Write(html, result);
        if (ephemerides.Count == 0 && !data.Curves[0].Flat.IsEmpty)
        {
            WriteFold(html, result, "Type an ephemeris to fold the detrended curves on. ");
        }

        ScatterSection.Write(html, result);
        html.Add($"<div class=\"pair\"><div>");
        FlagSection.Write(html, result);
        SettingsSection.WriteInputs(html, result);
        html.Add($"</div>");
        SettingsSection.WriteSettings(html, result.Settings);
        html.Add($"</div></main>");
        PageFrame.Write(stream, Labels.Title(result), links is null ? null : Readable.Link(links.Assets), html, json =>
        {
            data.WriteFigure(json);
            data.WriteDetails(json, ephemerides);
        });
    }

    private static void WriteHeading(Html html, TargetResult result, StarVerdict verdict, PageLinks? links)
    {
        html.Add($"<header><div class=\"title\"><h1>{Labels.Title(result)}</h1>");
        var diagnostics = result.Fit.Diagnostics;
        var besideVariable = result.Fit.Stars.Skip(1).Any(star => star.Variable);
        var codes = result.Warnings.Codes();
        foreach (var mark in TargetMarks.Of(diagnostics.Saturated, diagnostics.Blended, verdict.IsVariable, besideVariable, result.Figures.Flux, codes))
        {
            html.Add($"<span class=\"mark\">{mark}</span>");
        }

        if (links is not null)
        {
            html.Add($"<nav><a href=\"{Readable.Link(links.LightCurve)}\">Light curve (FITS)</a> <a href=\"{Readable.Link(links.Index)}\">All targets</a></nav>");
        }

        var identity = result.Identity;
        List<string?> facts =
        [
            identity.TessMagnitude is { } magnitude ? $"T = {Readable.Fixed(magnitude, 2)}" : null,
            identity.Position is { } sky ? $"RA {Readable.Fixed(sky.RaDegrees, 4)}°, Dec {Readable.Fixed(sky.DecDegrees, 4)}°" : null,
            identity.Detector is { } detector ? $"camera {detector.Camera}, CCD {detector.Ccd}" : null,
            $"{Readable.Fixed(result.Counts.Used)} {(result.Counts.Used == 1 ? "cadence" : "cadences")}" + (result.CadenceDays > 0 ? $" of {Labels.Cadence(result)}" : ""),
            identity.Tic is null ? null : result.Provenance.Input,
        ];
        html.Add($"</div><p class=\"caption\">{string.Join(" · ", facts.OfType<string>())}</p></header>");
    }

    private static void WriteWarnings(Html html, IReadOnlyList<Warning> warnings)
    {
        html.Add($"<section id=\"warnings\">");
        foreach (var warning in warnings.OrderBy(warning => warning.Code.Rank))
        {
            html.Add($"<p class=\"notice\">{warning.Message} <code>{warning.Code.Name}</code></p>");
        }

        html.Add($"</section>");
    }

    private static string FigureCaption(TargetResult result, List<PlottedCurve> curves) =>
        "Drag across a panel to zoom all three; double-click to go back. Shaded: the windows of the scatter table."
        + (PlottedCurve.IsDecontaminated(result) ? $" The aperture curve is corrected for contamination (CROWDSAP = {Readable.Fixed(result.Aperture.Factors.Crowding, 3)})." : "")
        + (curves.Exists(curve => double.IsFinite(curve.Scale)) ? " In the top panel the other curves are scaled to our mean flux, by the factors in the legend." : "")
        + " A doubtful cadence has scattered light, a poor fit or a large correction.";

    private static void WriteFold(Html html, TargetResult result, string prompt)
    {
        var warning = result.Settings.Detrend.Method == DetrendMethod.None
            ? ""
            : "Detrending can make an event shallower unless --mask-transit covered it.";
        html.Add($"<section><h2>Folded light curve</h2><div id=\"fold-view\"></div><p class=\"caption\">{prompt}Pale dots are the first curve's cadences; "
            + $"large marks are binned means, with their standard errors. {warning}</p></section>");
    }

    private static string Origin(TargetResult result) =>
        result.Origin is { } origin ? FormattableString.Invariant($" Pixel (0, 0) is CCD column {origin.Column}, row {origin.Row}.") : "";
}
