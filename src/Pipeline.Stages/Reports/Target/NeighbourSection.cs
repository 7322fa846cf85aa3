using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The stars of the model, and the place for their curves.</summary>
internal static class NeighbourSection
{
    // A longer table starts folded away.
    private const int MostStarsShown = 8;

    public static IEnumerable<NeighbourCurve> NearestFirst(TargetResult result) => result.Fit.Neighbours.OrderBy(neighbour => Distance(result, neighbour.Star));

    public static string Describe(TargetResult result, int star) => $"{Labels.Star(result, star)}, {Readable.Fixed(Distance(result, star), 1)} px away";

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
            html.Add($"<div id=\"neighbour-view\"></div><p class=\"caption\">Each star's own fitted flux, zooming with the main figure. "
                + $"An eclipse belongs to the star that loses the most {Labels.Rate} in it. The noise of two close stars is anticorrelated.</p>");
        }
        else
        {
            html.Add($"<p class=\"caption\">To see each neighbour's own curve here, and so which star an eclipse belongs to, "
                + $"run again with <code>--neighbours</code>.</p>");
        }

        html.Add($"<details {(stars.Count <= MostStarsShown ? "open" : "")}><summary>The {stars.Count} stars of the model</summary><div class=\"scroll\">"
            + $"<table class=\"figures\"><thead><tr>");
        html.Add($"<th class=\"text\">Star</th><th>Column<small>px</small></th><th>Row<small>px</small></th><th>Distance<small>px</small></th>"
            + $"<th>Flux<small>{Labels.Rate}</small></th>");
        html.Add($"<th>Error<small>{Labels.Rate}</small></th><th>T<small>from the flux</small></th><th>RA<small>deg</small></th>"
            + $"<th>Dec<small>deg</small></th></tr></thead><tbody>");
        for (var i = 0; i < stars.Count; i++)
        {
            var (star, sky) = (stars[i], i < result.StarCoordinates.Count ? result.StarCoordinates[i] : new SkyPosition(double.NaN, double.NaN));
            html.Add($"<tr><td class=\"text\">{Labels.Star(result, i)}</td><td>{Readable.Fixed(star.Position.X, 2)}</td>"
                + $"<td>{Readable.Fixed(star.Position.Y, 2)}</td>"
                + $"<td>{Readable.Fixed(Distance(result, i), 2)}</td><td>{Readable.Number(star.Flux)}</td><td>{Readable.Number(star.FluxError, 2)}</td>"
                + $"<td>{Readable.Fixed(TessMagnitude.FromRate(star.Flux), 2)}</td><td>{Readable.Fixed(sky.RaDegrees, 4)}</td>"
                + $"<td>{Readable.Fixed(sky.DecDegrees, 4)}</td></tr>");
        }

        html.Add($"</tbody></table></div></details></section>");
    }

    private static double Distance(TargetResult result, int star) => result.Fit.Stars[star].Position.DistanceTo(result.Fit.Stars[0].Position);
}
