using Pipeline.Stages.Apertures;
using Pipeline.Stages.Cadences;
using Pipeline.Stages.Correction;
using Pipeline.Stages.Fitting;
using Pipeline.Stages.Warnings;

namespace Pipeline.Stages.Detrending;

/// <summary>Divides our curves by their trends.</summary>
internal static class Flattening
{
    /// <summary>Also flags the masked rows and those without a trend, questions the masks, and says why a curve could not be normalised.</summary>
    public static Warned<(FlatCurves Curves, FitFlags[] Flags)> Run(Detrender detrender, JointCurve joint, CorrectedCurve corrected, ApertureCurve aperture)
    {
        var warnings = detrender.MaskWarnings();
        var flags = new FitFlags[joint.Flux.Length];
        var room = new double[flags.Length];
        var trend = detrender.TrendOf(joint.Flux.Span, room);
        warnings.Collect(trend.WarningFor("fitted"));
        ReadOnlySpan<double> flux = joint.Flux.Span, values = trend.Values.Span;
        var inTransit = detrender.InTransit;
        for (var row = 0; row < flags.Length; row++)
        {
            flags[row] = (inTransit[row] ? FitFlags.InTransit : FitFlags.None)
                | (double.IsNaN(values[row]) && double.IsFinite(flux[row]) ? FitFlags.NoTrend : FitFlags.None);
        }

        var flat = trend.Normalise(flux);
        var flatError = trend.Normalise(joint.FluxError.Span);
        var apertureTrend = detrender.TrendOf(aperture.Flux.Span, room);
        warnings.Collect(apertureTrend.WarningFor("aperture"));
        var apertureFlat = apertureTrend.Normalise(aperture.Flux.Span);

        // A refusal that the joint curve has met already is not worth a second warning.
        var correctedTrend = detrender.TrendOf(corrected.Flux.Span, room);
        warnings.Collect(trend.Refusal is null ? correctedTrend.WarningFor("corrected") : null);
        var curves = new FlatCurves(flat, flatError, apertureFlat)
        {
            CorrectedFlux = correctedTrend.Normalise(corrected.Flux.Span),
            CorrectedFluxError = correctedTrend.Normalise(corrected.FluxError.Span),
        };
        return new((curves, flags), warnings);
    }
}
