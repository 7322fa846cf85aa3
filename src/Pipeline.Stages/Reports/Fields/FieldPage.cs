using System.Text.Json;
using Photometry.Core.Geometry;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Reports.Fields;

/// <summary>What a field's page shows of the field as a whole.</summary>
/// <param name="Input">Its file's name.</param>
/// <param name="Identity">Its sector and its CCD.</param>
/// <param name="Shape">Its size.</param>
/// <param name="Image">Its median in e-/s, as little-endian floats.</param>
internal sealed record FieldOverview(string Input, TargetIdentity Identity, StampShape Shape, byte[] Image);

/// <summary>What a field's page shows of a star. Paths are from the page's folder.</summary>
/// <param name="Target">Its name in the output folder.</param>
/// <param name="Label">Its name in the catalogue.</param>
/// <param name="Place">Where it is in the field.</param>
/// <param name="Magnitude">The catalogue's; NaN if it has none.</param>
internal sealed record ShownStar(string Target, string Label, StampPosition Place, double Magnitude)
{
    /// <summary>Why it has no light curve; null if it has one.</summary>
    public string? Problem { get; init; }

    public string? LightCurve { get; init; }

    public string? Page { get; init; }

    public bool IsVariable { get; init; }

    public CurvePreview? Curve { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

/// <summary>A field's image with its stars on it. It holds a preview of each curve, so that stars without a page can be looked at too.</summary>
internal static class FieldPage
{
    /// <param name="stream">Receives the page.</param>
    /// <param name="field">The field.</param>
    /// <param name="stars">In the order in which the reader steps through them.</param>
    /// <param name="assets">The path to the folder of the shared script and style sheet, with its final slash.</param>
    /// <param name="index">The path to the batch's index.</param>
    public static void Write(Stream stream, FieldOverview field, IReadOnlyList<ShownStar> stars, string assets, string index)
    {
        // A warning that every star has is the field's, and as a mark it would tell none from another.
        var measured = stars.Where(star => star.Problem is null).ToList();
        var shared = measured.Count > 1 ? measured[0].Warnings.Where(warning => measured.TrueForAll(star => star.Warnings.Contains(warning))).ToList() : [];
        var html = new Html();
        WriteHeading(html, field, measured.Count, stars.Count, index);
        html.Add($"<main>");
        shared.ForEach(warning => html.Add($"<p class=\"notice\">Every star: {warning.Message} <code>{warning.Code.Name}</code></p>"));
        html.Add($"<section><div id=\"field-view\"></div><p class=\"caption\">The median image, in an arcsinh stretch, with column 0 and row 0 "
            + $"at the lower left. Click a star to see its corrected flux, without the cadences of scattered light; click again "
            + $"for a star under it. Drag across the curve to zoom, and double-click to go back.</p></section></main>");
        PageFrame.Write(stream, $"Stars of {field.Input}", Readable.Link(assets), html, json =>
        {
            json.WriteStartObject("field");
            json.WriteNumber("width", field.Shape.Width);
            json.WriteNumber("height", field.Shape.Height);
            json.WriteBytes("image", field.Image);
            stars.Select(star => star.Curve).FirstOrDefault(curve => curve is not null)?.WriteTimes(json);
            json.WriteEndObject();
            json.WriteList("stars", stars, star => WriteStar(json, star, shared));
        });
    }

    private static void WriteHeading(Html html, FieldOverview field, int measured, int total, string index)
    {
        string?[] facts =
        [
            $"{Readable.Fixed(measured)} {(measured == 1 ? "star" : "stars")} measured" + (measured < total ? $", of {Readable.Fixed(total)}" : ""),
            $"{field.Shape.Width} × {field.Shape.Height} pixels",
            field.Identity.Sector is { } sector ? $"sector {sector}" : null,
            field.Identity.Detector is { } detector ? $"camera {detector.Camera}, CCD {detector.Ccd}" : null,
        ];
        html.Add($"<header><div class=\"title\"><h1>Stars of {field.Input}</h1><nav><a href=\"{Readable.Link(index)}\">All targets</a></nav></div>"
            + $"<p class=\"caption\">{string.Join(" · ", facts.OfType<string>())}</p></header>");
    }

    private static void WriteStar(Utf8JsonWriter json, ShownStar star, List<Warning> shared)
    {
        json.WriteText("target", star.Target);
        json.WriteText("label", star.Label);
        json.WriteFigure("x", star.Place.X);
        json.WriteFigure("y", star.Place.Y);
        json.WriteFigure("magnitude", star.Magnitude);
        json.WriteText("problem", star.Problem);
        json.WriteText("file", star.LightCurve is null ? null : Readable.Link(star.LightCurve));
        json.WriteText("page", star.Page is null ? null : Readable.Link(star.Page));
        json.WriteBoolean("variable", star.IsVariable);
        json.WriteList("warnings", star.Warnings.Except(shared), warning =>
        {
            json.WriteText("code", warning.Code.Name);
            json.WriteText("message", Readable.Typeset(warning.Message));
        });
        star.Curve?.WriteFluxes(json);
    }
}
