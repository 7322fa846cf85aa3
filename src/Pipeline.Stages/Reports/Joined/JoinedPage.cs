using Pipeline.Stages.Output.Sectors;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Joined;

/// <summary>The files around a joined curve's page, as paths from its own folder with forward slashes.</summary>
/// <param name="Assets">The folder of the shared script and style sheet, with its final slash.</param>
/// <param name="Index">The batch's index.</param>
/// <param name="LightCurve">The joined FITS file.</param>
/// <param name="MemberPages">The pages of the results that have one, by their names.</param>
internal sealed record JoinedLinks(string Assets, string Index, string LightCurve, IReadOnlyDictionary<string, string> MemberPages);

/// <summary>The page of one star over all its sectors. Assets/page/joined-view.js draws its plots.</summary>
internal static class JoinedPage
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="curve">It has at least one row.</param>
    /// <param name="links">The files around the page.</param>
    /// <param name="folds">Ephemerides to fold on, besides those of the masked transits.</param>
    public static void Write(Stream stream, JoinedCurve curve, JoinedLinks links, IReadOnlyList<TransitMask> folds)
    {
        var data = new JoinedData(curve);
        var title = $"{curve.Title}, {(curve.Sectors.Count == 1 ? "sector" : "sectors")} {SectorRanges.Of(curve.Sectors)}";
        var html = new Html();
        WriteHeading(html, curve, title, links);
        html.Add($"<main>");
        foreach (var warning in curve.Warnings)
        {
            html.Add($"<p class=\"notice\">{warning.Message} <code>{warning.Code.Name}</code></p>");
        }

        var binned = data.BinMinutes > 0 ? $" The page holds means of {data.BinMinutes} minutes; the files hold every cadence." : "";
        html.Add($"<section><div id=\"joined-view\"></div><p class=\"caption\">Each result is divided by its own median, so a change of the star "
            + $"from one sector to another does not show. Drag to zoom; double-click to go back.{binned}</p></section>");
        WriteMembers(html, curve, links);
        WriteSignals(html, curve.Signals);
        html.Add($"<section><h2>Folded light curve</h2><div id=\"fold-view\"></div><p class=\"caption\">The detrended flux of all the sectors, on any ephemeris "
            + $"that you type. Large marks are binned means, with their standard errors; they weight every point alike, whatever its cadence. "
            + $"Detrending can make an event shallower unless --mask-transit covered it.</p></section>");
        html.Add($"<section><h2>Sector by sector</h2><div id=\"sector-view\"></div>"
            + $"<p class=\"caption\">The panels share their scales of flux and time, and follow the choices above.</p></section></main>");
        List<TransitMask> ephemerides = [.. folds.Concat(curve.Used.SelectMany(member => member.Transits)).Distinct()];
        PageFrame.Write(stream, title, Readable.Link(links.Assets), html, json => data.Write(json, ephemerides));
    }

    private static void WriteHeading(Html html, JoinedCurve curve, string title, JoinedLinks links)
    {
        var rows = curve.Rows.Span;
        List<string?> facts =
        [
            curve.TessMagnitude is { } magnitude ? $"T = {Readable.Fixed(magnitude, 2)}" : null,
            curve.Position is { } sky ? $"RA {Readable.Fixed(sky.RaDegrees, 4)}°, Dec {Readable.Fixed(sky.DecDegrees, 4)}°" : null,
            $"{Readable.Fixed(rows.Length)} cadences over {Readable.Fixed(rows[^1].Time - rows[0].Time, 1)} days",
        ];
        html.Add($"<header><div class=\"title\"><h1>{title}</h1><nav><a href=\"{Readable.Link(links.LightCurve)}\">Joined light curve (FITS)</a> "
            + $"<a href=\"{Readable.Link(links.Index)}\">All targets</a></nav></div>");
        html.Add($"<p class=\"caption\">{string.Join(" · ", facts.OfType<string>())}</p></header>");
    }

    private static void WriteSignals(Html html, IReadOnlyList<JoinedSignal> signals)
    {
        if (signals.Count == 0)
        {
            return;
        }

        html.Add($"<section id=\"signals\"><h2>Which star the signal is on</h2>");
        foreach (var signal in signals)
        {
            html.Add($"<p class=\"verdict\"><strong>{signal.Claim()}</strong> {Readable.Typeset(signal.Evidence())}</p>"
                + $"<div class=\"scroll\"><table class=\"figures\"><thead><tr><th>Sector</th><th>Events</th><th>Depth<small>ppm</small></th>"
                + $"<th>Error<small>ppm</small></th><th>Offset<small>arcsec</small></th><th>Offset<small>σ</small></th></tr></thead><tbody>");
            foreach (var (_, sector, found) in signal.Sectors)
            {
                html.Add($"<tr><td>{sector}</td><td>{found.Events}</td><td>{Readable.Fixed(1e6 * found.Depth)}</td>"
                    + $"<td>{Readable.Fixed(1e6 * found.DepthError)}</td><td>{Readable.Fixed(found.Position?.OffsetArcseconds ?? double.NaN, 1)}</td>"
                    + $"<td>{Readable.Fixed(found.Position?.OffsetSigmas ?? double.NaN, 1)}</td></tr>");
            }

            html.Add($"</tbody></table></div>");
        }

        html.Add($"<p class=\"caption\">A depth that changes from sector to sector is a sign that the signal is another star's.</p></section>");
    }

    private static void WriteMembers(Html html, JoinedCurve curve, JoinedLinks links)
    {
        html.Add($"<section><h2>Results</h2><div class=\"scroll\"><table class=\"figures\" id=\"members\"><thead><tr><th>Sector</th>"
            + $"<th class=\"text\">Result</th><th>Camera, CCD</th><th>Cadence<small>s</small></th><th>Cadences<small>joined</small></th>"
            + $"<th class=\"text\">Times<small>BTJD</small></th><th>Median flux<small>e⁻/s</small></th>"
            + $"<th>Point-to-point noise<small>ppm</small></th><th class=\"text\">Notes</th></tr></thead><tbody>");
        foreach (var member in curve.Members)
        {
            WriteMember(html, member, links.MemberPages.GetValueOrDefault(member.Source.Name));
        }

        html.Add($"</tbody></table></div></section>");
    }

    private static void WriteMember(Html html, JoinedMember member, string? page)
    {
        var source = member.Source;
        html.Add($"<tr><td>{source.Identity.Sector?.ToString() ?? Readable.Missing}</td><td class=\"text\">");
        if (page is null)
        {
            html.Add($"{source.Name}");
        }
        else
        {
            html.Add($"<a href=\"{Readable.Link(page)}\">{source.Name}</a>");
        }

        var detector = source.Identity.Detector is { } known ? $"{known.Camera}, {known.Ccd}" : Readable.Missing;
        html.Add($"</td><td>{detector}</td><td>{Readable.Fixed(source.CadenceSeconds)}</td><td>{Readable.Fixed(member.Rows)}</td><th class=\"text\" scope=\"row\">");
        if (member.Rows > 0)
        {
            var (start, end) = member.Span;
            html.Add($"<button class=\"link\" title=\"Zoom the figure to this result\" data-start=\"{start}\" data-end=\"{end}\">"
                + $"{Readable.Day(start)} to {Readable.Day(end)}</button>");
        }

        var warnings = member.Warnings.Count == 0 ? "" : $"Warnings: {string.Join(", ", member.Warnings.Codes())}.";
        html.Add($"</th><td>{Readable.Number(member.MedianFlux, 4)}</td><td>{Readable.Number(1e6 * source.RelativeNoise)}</td>"
            + $"<td class=\"text wrap\">{member.Note} {warnings}</td></tr>");
    }
}
