using Photometry.Core.Statistics;
using Pipeline.Stages.Apertures;
using Pipeline.Stages.Comparison.Scatter;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Detrending;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Ingest.PixelFiles;
using Pipeline.Stages.Ingest.References;
using Pipeline.Stages.Settings;

namespace Pipeline.Stages.Comparison;

/// <summary>Says how much of each curve is the target's light, so that every noise can be given as a fraction of one and the same flux.</summary>
/// <param name="Flux">The target's median flux in e-/s; NaN if it is too near zero to divide by.</param>
/// <param name="IsWhole">Whether our e-/s are the star's total flux. A Gaussian and a bleed trail's sum miss its wings.</param>
/// <param name="MissionFraction">The target's share in the pixel file's own aperture; NaN if it has none.</param>
internal sealed record TargetResponse(double Flux, bool IsWhole, double MissionFraction)
{
    public static TargetResponse Of(PixelFile file, PipelineSettings settings, TargetFit fit, FlatCurves flat, double medianFlux)
    {
        var inMission = Array.ConvertAll(file.ApertureBits.ToArray(), bits => (bits & ApertureBit.Star) != 0);
        var isKnown = inMission.Contains(true) && !fit.TargetShares.IsEmpty;
        return new(
            Robust.AnyFinite(flat.Flux.Span) ? medianFlux : double.NaN,
            settings.Prf == PrfKind.Mission && !fit.Diagnostics.Saturated,
            isKnown ? ApertureFactors.NetShare(fit.TargetShares.Span, inMission, new bool[inMission.Length]) : double.NaN);
    }

    /// <summary>The joint curve, the aperture's and, unless it is null, the corrected one.</summary>
    public List<ScatterCurve> OurCurves(JointCurve joint, ApertureCurve aperture, CorrectedCurve? corrected, FlatCurves flat)
    {
        List<ScatterCurve> curves =
        [
            new(CurveNames.Joint, joint.Flux, flat.Flux) { TargetLight = Flux },
            new(CurveNames.Aperture, aperture.Flux, flat.ApertureFlux) { TargetLight = aperture.Factors.FluxFraction * Flux },
        ];
        if (corrected is not null)
        {
            curves.Add(new(CurveNames.Corrected, corrected.Flux, flat.CorrectedFlux) { TargetLight = Flux });
        }

        return curves;
    }

    /// <summary>The target's light in a reference's series of some median. One that cannot be set beside ours in e-/s keeps its own mean flux.</summary>
    public double LightIn(ReferenceSeries series, double median)
    {
        var fraction = double.IsNaN(series.FluxFraction) ? MissionFraction : series.FluxFraction;
        return series.InElectrons && IsWhole && fraction > 0 ? fraction * Flux : median * (double.IsNaN(series.Crowding) ? 1 : series.Crowding);
    }
}
