using Pipeline.Host.State;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Output.Results;
using Pipeline.Stages.Settings;

namespace Pipeline.Host.Tables;

/// <summary>The columns of summary.csv, which has a row for each target. Columns may be added, but never renamed.</summary>
internal static class SummaryCsv
{
    public static string[] Columns { get; } =
    [
        "target", "status", "tic", "sector", "camera", "ccd", "ra_deg", "dec_deg", "tess_mag", "cadence_seconds",
        "flux", "flux_err", "sky", "point_noise", "noise_bound", "reduced_chi2", "hour_ppm", "aperture_hour_ppm", "ratio_to_reference",
        "saturated", "blended", "crowding", "nearest_distance_px", "nearest_flux_ratio", "image_misfit", "neighbours",
        "cadences", "used", "invalid_time", "quality_masked", "empty_frame", "fit_failed", "scattered_light", "poor_fit", "pixel_rejected",
        "model", "prf", "reference", "reference_scale", "failure_kind", "failure", "warnings", "input", "light_curve", "version", "recipe",
        "overfit_score", "underfit_score", "correction_rms", "large_correction",
        "verdict", "target_ppm", "aperture_target_ppm", "reference_target_ppm", "target_ratio_to_aperture", "target_ratio_to_reference",
        "cdpp0_5", "cdpp1_0", "cdpp2_0", "variable", "crowdsap", "flfrcsap", "reference_author", "depth_ratio", "flux_ratio",
        "mean_flux_err", "mean_flux_source", "catalog_mag", "variation_offset_px", "variable_neighbours", .. VariationCells.Columns,
        "warning_codes",
    ];

    /// <summary>The cells that come from a result, to be kept in its record.</summary>
    public static Row Measure(TargetResult result)
    {
        var figures = result.Figures;
        var diagnostics = result.Fit.Diagnostics;
        var counts = result.Counts;
        var row = SummaryIdentity.Cells(result.Identity);
        row["cadence_seconds"] = Math.Round(result.CadenceDays * TimeSpan.SecondsPerDay, 1);
        row["flux"] = figures.Flux;
        row["flux_err"] = figures.FluxError;
        row["sky"] = figures.Sky;
        row["point_noise"] = figures.PointNoise;
        row["noise_bound"] = diagnostics.NoiseBound;
        row["reduced_chi2"] = figures.ReducedChiSquare;
        row["hour_ppm"] = WholeSpan(result, CurveNames.Joint)?.HourPpm;
        row["aperture_hour_ppm"] = WholeSpan(result, CurveNames.Aperture)?.HourPpm;
        row["ratio_to_reference"] = WholeSpan(result, CurveNames.Joint)?.RatioToReference;
        row["saturated"] = diagnostics.Saturated;
        row["blended"] = diagnostics.Blended;
        row["crowding"] = diagnostics.Crowding;
        row["nearest_distance_px"] = diagnostics.NearestDistance;
        row["nearest_flux_ratio"] = diagnostics.NearestFluxRatio;
        row["image_misfit"] = diagnostics.ImageMisfit;
        row["neighbours"] = Math.Max(result.Fit.Stars.Count - 1, 0);
        row["variation_offset_px"] = diagnostics.VariationOffset;
        row["mean_flux_err"] = result.Fit.Stars is [var target, ..] ? target.FluxError : null;
        row["mean_flux_source"] = MeanFlux.SourceWords[(int)diagnostics.MeanFluxSource];
        row["catalog_mag"] = diagnostics.CatalogMagnitude;
        row["tess_mag"] ??= diagnostics.CatalogMagnitude;
        row["cadences"] = counts.Total;
        row["used"] = counts.Used;
        row["invalid_time"] = counts.InvalidTime;
        row["quality_masked"] = counts.QualityMasked;
        row["empty_frame"] = counts.EmptyFrame;
        row["fit_failed"] = Count(result, FitFlags.FitFailed);
        row["scattered_light"] = Count(result, FitFlags.ScatteredLight);
        row["poor_fit"] = Count(result, FitFlags.PoorFit);
        row["pixel_rejected"] = Count(result, FitFlags.PixelRejected);
        row["overfit_score"] = result.Corrected?.Scores.OverFitting;
        row["underfit_score"] = result.Corrected?.Scores.UnderFitting;
        row["correction_rms"] = result.Corrected?.Scores.Size;
        row["large_correction"] = Count(result, FitFlags.LargeCorrection);
        row["model"] = SettingWords.Models[(int)result.Settings.Model];
        row["prf"] = result.Provenance.Prf;
        row["reference"] = result.Provenance.Reference;
        row["reference_scale"] = result.Comparison?.JointScale;
        WarningCells.AddTo(row, result.Warnings);
        row["version"] = result.Provenance.SoftwareVersion;
        AddComparison(row, result);
        VariationCells.AddTo(row, result);
        return row;
    }

    /// <summary>A target's whole row.</summary>
    public static Row RowOf(ScannedTarget target)
    {
        var record = target.Record;
        return new Row(record.Summary)
        {
            ["target"] = record.Name.ToString(),
            ["status"] = ScannedTarget.Word(target.Status),
            ["failure_kind"] = record.Failure?.Kind,
            ["failure"] = record.Failure?.Message,
            ["input"] = record.Source,
            ["light_curve"] = target.Status == TargetStatus.Ok ? record.LightCurve : null,
            ["recipe"] = record.Recipe,
            ["warning_codes"] = string.Join(' ', WarningCells.Codes(record.Summary)),
        };
    }

    private static void AddComparison(Row row, TargetResult result)
    {
        var verdict = result.Verdict();
        row["verdict"] = verdict.Statement();
        row["target_ppm"] = verdict.Noise.Target;
        row["aperture_target_ppm"] = verdict.Aperture.Noise.Target;
        row["reference_target_ppm"] = verdict.Reference?.Noise.Target;
        row["target_ratio_to_aperture"] = verdict.Aperture.Ratio;
        row["target_ratio_to_reference"] = verdict.Reference?.Ratio;
        row["cdpp0_5"] = verdict.Noise.Cdpp.HalfHour;
        row["cdpp1_0"] = verdict.Noise.Cdpp.OneHour;
        row["cdpp2_0"] = verdict.Noise.Cdpp.TwoHours;
        row["variable"] = verdict.IsVariable || verdict.Aperture.Ratio > 0 ? verdict.IsVariable : null;
        row["crowdsap"] = result.Aperture.Factors.Crowding;
        row["flfrcsap"] = result.Aperture.Factors.FluxFraction;
        row["reference_author"] = result.Comparison?.Author;
        row["depth_ratio"] = result.Comparison?.DepthRatio;
        row["flux_ratio"] = result.Comparison?.FluxRatio;
    }

    // With windows of the user's own there may be no row for the whole span; a lone window then stands for it.
    private static ScatterRow? WholeSpan(TargetResult result, string curve)
    {
        var rows = result.Scatter.Where(row => row.Curve == curve).ToList();
        return rows.Count == 1 ? rows[0] : rows.Find(row => row.Window == "all");
    }

    private static int Count(TargetResult result, FitFlags flag)
    {
        var count = 0;
        foreach (var flags in result.Flags.Span)
        {
            count += (flags & flag) != 0 ? 1 : 0;
        }

        return count;
    }
}
