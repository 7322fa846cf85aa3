using System.Text.Json;
using Photometry.Core.DifferenceImaging;
using Pipeline.Stages.Fitting.Transits;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>Which star each masked transit is on: the difference image, and the nearby stars' folded curves. Assets/page/difference-view.js draws them.</summary>
internal static class DifferenceSection
{
    private const int MostFolded = 6;

    /// <summary>Writes nothing for a run without transit masks.</summary>
    public static void Write(Html html, TargetResult result)
    {
        if (result.DifferenceImages.Count == 0)
        {
            return;
        }

        html.Add($"<section id=\"differences\"><h2>Which star the signal is on</h2>");
        foreach (var image in result.DifferenceImages)
        {
            html.Add($"<p class=\"verdict\"><strong>{SignalWords.Claim(image)}</strong> {Readable.Typeset(SignalWords.Evidence(image, result.Fit))}</p>"
                + $"<div class=\"difference-view\"></div>");
        }

        html.Add($"<p class=\"caption\">The difference image is the flux on both sides of each event minus the flux in it, so the star that dims is red. "
            + $"The circle has a radius of 2 σ, and holds the source about 95% of the time. Each folded curve is a star's own fitted flux, "
            + $"minus a line fitted to both sides of each event, and all share one scale. A depth is the mean over the shaded duration. "
            + $"About 1% of a signal leaks into other curves, and a source between two stars shows in both, so go by the position.</p></section>");
    }

    public static void WriteData(Utf8JsonWriter json, TargetResult result, int[] pixels) => json.WriteList("differences", result.DifferenceImages, image =>
    {
        json.WriteNumber("period", image.Ephemeris.PeriodDays);
        json.WriteNumber("epoch", image.Ephemeris.Epoch);
        json.WriteNumber("duration", image.Ephemeris.DurationDays);
        json.WriteFigure("flankStart", TransitWindows.FlankStart(image.Ephemeris.DurationDays, result.CadenceDays));
        json.WriteNumber("events", image.Events);
        json.WriteSingles("image", image.Image.Span, pixels);
        if (image.Signal is { } signal)
        {
            json.WriteStartObject("signal");
            json.WriteFigure("x", signal.Position.X);
            json.WriteFigure("y", signal.Position.Y);
            json.WriteFigure("error", signal.Error);
            json.WriteEndObject();
        }

        json.WriteList("stars", Nearby(result, image), depth =>
        {
            json.WriteNumber("star", depth.Star);
            json.WriteText("label", depth.Star == 0 ? "Target" : NeighbourSection.Describe(result, depth.Star));
            json.WriteText("depth", Describe(depth, result.Fit.Stars[depth.Star].Flux));
        });
    });

    /// <summary>The target, then the stars nearest to it or to the signal.</summary>
    private static IEnumerable<StarDepth> Nearby(TargetResult result, DifferenceImage image)
    {
        var stars = result.Fit.Stars;
        var signal = image.Signal?.Position ?? stars[0].Position;
        return image.StarDepths
            .Where(depth => double.IsFinite(depth.Depth))
            .OrderBy(depth => Math.Min(stars[depth.Star].Position.DistanceTo(stars[0].Position), stars[depth.Star].Position.DistanceTo(signal)))
            .Take(MostFolded);
    }

    // A share is given only of a clear dip, and only if the star has that much to lose.
    private static string Describe(StarDepth depth, double flux)
    {
        var decimals = depth.Error is > 0 and < 10 ? 1 : 0;
        var error = depth.Error > 0 ? $" ± {Readable.Fixed(depth.Error, decimals)}" : "";
        var share = depth.Depth > 3 * depth.Error && depth.Depth < flux ? $", {Readable.Number(100 * depth.Depth / flux, 2)}% of its flux" : "";
        return $"Depth {Readable.Fixed(depth.Depth, decimals)}{error} {Labels.Rate}{share}";
    }
}
