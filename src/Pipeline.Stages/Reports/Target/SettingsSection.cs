using System.Globalization;
using Photometry.Fits;
using Pipeline.Stages.Ingest.Times;
using Pipeline.Stages.Output;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Reports.Target;

/// <summary>What a result was made from, and its settings as its FITS header has them.</summary>
internal static class SettingsSection
{
    public static void WriteInputs(Html html, TargetResult result)
    {
        var provenance = result.Provenance;
        html.Add($"<section id=\"inputs\"><h2>Inputs</h2><table class=\"facts long\">");
        html.Fact("Pixels", provenance.Input);
        html.Fact("PRF", provenance.Prf);
        html.Fact("Reference", result.Comparison is { } comparison
            ? $"{provenance.Reference} ({comparison.Author}), paired by {comparison.PairedBy}"
            : provenance.Reference ?? "none");
        html.Fact("Catalogue", provenance.Catalog ?? "none");
        html.Fact("Times", DescribeTimes(result));
        html.Fact("Software", $"jointphot {provenance.SoftwareVersion}");
        html.Add($"</table></section>");
    }

    public static void WriteSettings(Html html, PipelineSettings settings)
    {
        html.Add($"<section id=\"settings\"><h2>Settings</h2><table class=\"facts\">");
        var header = new FitsHeader();
        SettingsCards.Write(header, settings);
        foreach (var card in header.Cards)
        {
            html.Fact(card.Keyword, card.Value is bool truth ? (truth ? "yes" : "no") : Convert.ToString(card.Value, CultureInfo.InvariantCulture) ?? "", card.Comment);
        }

        html.Add($"</table></section>");
    }

    private static string DescribeTimes(TargetResult result)
    {
        var remedy = result.HasTimeStar ? "; the light curve's TIME_STAR is the star's own" : "";
        return result.TimeFrame switch
        {
            TimeFrame.CcdCentre => $"TDB, barycentred for the CCD's centre, up to 75 s off for this star{remedy}",
            TimeFrame.Spacecraft => $"TDB on the spacecraft, up to 8.5 minutes off for this star{remedy}",
            _ => "TDB, barycentred for this star",
        };
    }
}
