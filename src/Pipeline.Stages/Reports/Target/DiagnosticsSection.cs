using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.Targets;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Reports.Markup;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Reports.Target;

/// <summary>The diagnostics of the fit and of the correction.</summary>
internal static class DiagnosticsSection
{
    public static void Write(Html html, TargetResult result)
    {
        html.Add($"<section id=\"trust\"><h2>Fit diagnostics</h2>");
        var diagnostics = result.Fit.Diagnostics;
        var figures = result.Figures;
        html.Add($"<table class=\"facts\">");
        html.Fact("Flux", Readable.Quantity(figures.Flux, Labels.Rate, 4), Magnitudes(result));
        WriteMeanFlux(html, result);
        html.Fact("Sky", Readable.Quantity(figures.Sky, Labels.Rate), "median, per pixel");
        html.Fact("Noise", Readable.Quantity(figures.PointNoise, Labels.Rate), $"point to point{Times(figures.PointNoise / figures.FluxError, "the quoted error")}");
        if (!diagnostics.Saturated)
        {
            WriteModel(html, result);
        }

        WriteCorrection(html, result);
        if (result.Aperture.Factors.FluxFraction > 0)
        {
            var (crowding, fraction) = result.Aperture.Factors;
            html.Fact("Aperture", Readable.Percent(fraction), "of the target's flux is in it (FLFRCSAP)" + (crowding > 0 ? $", and makes {Readable.Percent(crowding)} of its sum (CROWDSAP)" : ""));
        }

        html.Add($"</table></section>");
    }

    private static void WriteMeanFlux(Html html, TargetResult result)
    {
        if (result.Fit.Stars[0] is not { FluxError: > 0 } target)
        {
            return;
        }

        var diagnostics = result.Fit.Diagnostics;
        var source = diagnostics.MeanFluxSource switch
        {
            MeanFluxSource.Header => "mostly from the header's magnitude",
            MeanFluxSource.Catalog => $"mostly from the catalogue's magnitude, {Readable.Fixed(diagnostics.CatalogMagnitude, 2)}",
            _ => "from the pixels",
        };
        var depth = target.Flux > 0 ? $"; a relative depth is uncertain by {Readable.Percent(target.FluxError / target.Flux)} of itself" : "";
        html.Fact("Mean flux", $"{Readable.Number(target.Flux)} ± {Readable.Quantity(target.FluxError, Labels.Rate, 2)}", source + depth);
    }

    private static void WriteCorrection(Html html, TargetResult result)
    {
        if (result.Corrected?.Scores is not { Size: >= 0 } scores)
        {
            html.Fact("Correction", "none", "no systematics were removed");
            return;
        }

        html.Fact("Correction", Readable.Quantity(scores.Size, Labels.Rate), "rms of the systematics removed");
        html.Fact("Over-fitting score", Readable.Fixed(scores.OverFitting, 2), "1 means that it added no noise");
        html.Fact("Under-fitting score", Readable.Fixed(scores.UnderFitting, 2), "1 means that it left no systematics");
    }

    private static void WriteModel(Html html, TargetResult result)
    {
        var diagnostics = result.Fit.Diagnostics;
        var figures = result.Figures;
        var excess = figures.PointNoise / diagnostics.NoiseBound;
        var isolated = result.Settings.Model == StarModel.Isolated;
        html.Fact(
            "Cramér-Rao bound",
            Readable.Quantity(diagnostics.NoiseBound, Labels.Rate),
            $"with the sky {(isolated ? "unknown" : "known")}" + (double.IsFinite(excess) ? $"; the noise is {Readable.Fixed(excess, 2)} times this" : ""));
        if (isolated)
        {
            html.Fact("Crowding", "not measured", "the isolated model fits no neighbours");
        }
        else
        {
            html.Fact("Crowding", Readable.Percent(diagnostics.Crowding), "of the starlight under the target's PRF is its own; the rest is contamination");
            var found = double.IsFinite(diagnostics.NearestDistance);
            html.Fact(
                "Nearest neighbour",
                found ? $"{Readable.Fixed(diagnostics.NearestDistance, 2)} px" : "none fitted",
                diagnostics.NearestFluxRatio > 0 ? $"with {Readable.Number(diagnostics.NearestFluxRatio, 2)} times the target's flux" : "");
        }

        html.Fact("Image misfit", Readable.Percent(diagnostics.ImageMisfit), "residual over starlight, near the target");
        html.Fact("Reduced χ²", Readable.Number(figures.ReducedChiSquare), "median over the cadences; near 1 for a good fit");
    }

    private static string Magnitudes(TargetResult result) => TessMagnitude.FromRate(result.Figures.Flux) is var magnitude && double.IsFinite(magnitude)
        ? $"median; T ≈ {Readable.Fixed(magnitude, 2)}" + (result.Identity.TessMagnitude is { } listed ? $", and the header says {Readable.Fixed(listed, 2)}" : "")
        : "median; not above zero, so no star was measured";

    private static string Times(double ratio, string what) => double.IsFinite(ratio) ? $"; {Readable.Fixed(ratio, 2)} times {what}" : "";
}
