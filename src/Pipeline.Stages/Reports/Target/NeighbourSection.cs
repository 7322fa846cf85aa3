using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Reports.Summaries;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The stars of the model, and the place for their curves.</summary>
internal static class NeighbourSection
{
    // A longer table starts folded away.
    private const int MostStarsShown = 8;

    public static IEnumerable<NeighbourCurve> VariableThenNearest(TargetResult result) =>
        result.Fit.Neighbours.OrderBy(neighbour => !result.Fit.Stars[neighbour.Star].Variable).ThenBy(neighbour => Distance(result, neighbour.Star));

    public static string Describe(TargetResult result, int star) =>
        $"{Labels.Star(result, star)}, {Readable.Fixed(Distance(result, star), 1)} px away{(result.Fit.Stars[star].Variable ? ", variable" : "")}";

    /// <summary>Says at the top of the page which neighbours vary.</summary>
    public static void WriteVariables(Html html, TargetResult result)
    {
        foreach (var neighbour in VariableNeighbour.Of(result))
        {
            html.Add($"<p class=\"finding\"><strong>{neighbour.Claim()}</strong> {Readable.Typeset(neighbour.Evidence())} <a href=\"#neighbours\">Its curve</a></p>");
        }
    }

    /// <summary>Writes nothing for a star that was fitted alone.</summary>
    public static void Write(Html html, TargetResult result)
    {
        var stars = result.Fit.Stars;
        if (stars.Count < 2)
        {
            return;
        }

        html.Add($"<section id=\"neighbours\"><h2>Neighbours</h2>");
        if (result.Fit.Neighbours.Count > 0)
        {
            html.Add($"<div id=\"neighbour-view\"></div><p class=\"caption\">Each star's own fitted flux, zooming with the main figure. A neighbour's still has its systematics. "
                + $"An eclipse belongs to the star that loses the most {Labels.Rate} in it. The noise of two close stars is anticorrelated.</p>");
        }

        if (!result.Settings.Neighbours && result.DifferenceImages.Count == 0)
        {
            html.Add($"<p class=\"caption\">Only a variable neighbour's curve is kept. To see them all, run again with <code>--neighbours</code>. "
                + $"With <code>--mask-transit</code>, a difference image also shows which star an eclipse is on.</p>");
        }

        html.Add($"<details {(stars.Count <= MostStarsShown ? "open" : "")}><summary>The {stars.Count} stars of the model</summary><div class=\"scroll\">"
            + $"<table class=\"figures\"><thead><tr>");
        html.Add($"<th class=\"text\">Star</th><th>Column<small>px</small></th><th>Row<small>px</small></th><th>Distance<small>px</small></th>"
            + $"<th>Flux<small>{Labels.Rate}</small></th>");
        html.Add($"<th>Error<small>{Labels.Rate}</small></th><th>Varies by<small>{Labels.Rate}</small></th><th>T<small>from the flux</small></th><th>RA<small>deg</small></th>"
            + $"<th>Dec<small>deg</small></th></tr></thead><tbody>");
        for (var i = 0; i < stars.Count; i++)
        {
            var star = stars[i];
            var sky = i < result.StarCoordinates.Count ? result.StarCoordinates[i] : new SkyPosition(double.NaN, double.NaN);
            html.Add($"<tr><td class=\"text\">{Labels.Star(result, i)}</td><td>{Readable.Fixed(star.Position.X, 2)}</td>"
                + $"<td>{Readable.Fixed(star.Position.Y, 2)}</td>"
                + $"<td>{Readable.Fixed(Distance(result, i), 2)}</td><td>{Readable.Number(star.Flux)}</td><td>{Readable.Number(star.FluxError, 2)}</td>"
                + $"<td>{Readable.Number(star.Amplitude, 2)}</td><td>{Readable.Fixed(TessMagnitude.FromRate(star.Flux), 2)}</td><td>{Readable.Fixed(sky.RaDegrees, 4)}</td>"
                + $"<td>{Readable.Fixed(sky.DecDegrees, 4)}</td></tr>");
        }

        html.Add($"</tbody></table></div></details></section>");
    }

    private static double Distance(TargetResult result, int star) => result.Fit.Stars[star].Position.DistanceTo(result.Fit.Stars[0].Position);
}
