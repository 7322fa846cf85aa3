using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Comparison.Verdicts;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;

namespace Pipeline.Stages.Reports.Target;

/// <summary>What a page calls a target and its curves.</summary>
internal static class Labels
{
    public const string Rate = "e⁻/s";

    /// <summary>The star and the sector, or the file where those are not known.</summary>
    public static string Title(TargetResult result) =>
        (result.StarName() ?? result.Provenance.Input) + (result.Identity.Sector is { } sector ? $", sector {sector}" : "");

    /// <summary>The name of a curve of the scatter table. A saturated star's "joint" curve was never fitted.</summary>
    public static string Curve(TargetResult result, string curve) => curve switch
    {
        CurveNames.Corrected => "Corrected",
        CurveNames.Joint => result.Fit.Diagnostics.Saturated ? "Bleed-trail sum" : "Fitted",
        CurveNames.Aperture => "Aperture",
        _ => StarVerdict.ReferenceLabel(result.Comparison?.Author, curve),
    };

    /// <summary>A star of the model by the number that marks it on the stamp.</summary>
    public static string Star(TargetResult result, int star) => result.Fit.Stars[star].Name switch
    {
        _ when star == 0 => "Target",
        var name when name.StartsWith("neighbour ", StringComparison.Ordinal) => $"Neighbour {star}",
        var name => $"Neighbour {star} ({name})",
    };

    public static string Cadence(TargetResult result) => (result.CadenceDays * TimeSpan.SecondsPerDay) switch
    {
        (< 119 or (> 190 and < 210)) and var seconds => $"{Readable.Fixed(seconds)} s",
        var seconds => $"{Readable.Fixed(seconds / 60)} min",
    };
}
